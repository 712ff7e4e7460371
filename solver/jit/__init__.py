"""What compiled code needs: Numba, typed records, and the cache of machine code."""
