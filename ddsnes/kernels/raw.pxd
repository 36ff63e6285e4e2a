# Addresses of NumPy arrays. Their owner must keep the arrays alive.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer


cdef inline void* address(object array, Py_ssize_t width, bint real, Py_ssize_t least) except? NULL:
    """Of at least so many reals or integers, of `width` bytes each; NULL for None."""
    cdef Py_buffer view
    if array is None:
        return NULL
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef void* data = view.buf
    cdef bint fits = view.itemsize == width and (view.format[0] == b"d") == real
    fits &= view.len >= least * width
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError(f"a kernel cannot take {array.size} numbers of type {array.dtype}")
    return data


cdef inline double* doubles(object array, Py_ssize_t least) except? NULL:
    return <double*>address(array, sizeof(double), True, least)


cdef inline Py_ssize_t* indices(object array, Py_ssize_t least) except? NULL:
    return <Py_ssize_t*>address(array, sizeof(Py_ssize_t), False, least)
