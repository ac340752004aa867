from libc.stdint cimport uint64_t

cdef extern from "modular.h":
    uint64_t muladd "feavl_muladd"(uint64_t a, uint64_t b, uint64_t c, uint64_t modulus) noexcept
