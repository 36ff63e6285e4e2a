# Rows of the state array: each quantity, then its derivative by s. See laws/law.py.
cdef enum:
    U, DU, W, DW, K, DK, H, DH
