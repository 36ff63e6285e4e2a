"""The comparison of schemes in the numerical section of Javed, Mitra and Pop."""
