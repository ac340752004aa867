/* (a * b + c) mod p, for p <= 2^61 - 1, and a, b and c below 2^61 - 1. */
#ifndef FEAVL_MODULAR_H
#define FEAVL_MODULAR_H
#include <stdint.h>

#define FEAVL_MERSENNE ((UINT64_C(1) << 61) - 1)

static inline uint64_t feavl_muladd(uint64_t a, uint64_t b, uint64_t c, uint64_t p) {
    uint64_t sum;
#if defined(__SIZEOF_INT128__) && !defined(FEAVL_NO_INT128)
    unsigned __int128 wide = (unsigned __int128)a * b + c;
    if (p != FEAVL_MERSENNE) return (uint64_t)(wide % p);
    sum = ((uint64_t)wide & FEAVL_MERSENNE) + (uint64_t)(wide >> 61);
#else
    if (p != FEAVL_MERSENNE) {
        for (sum = c % p; b; b >>= 1, a = (a << 1) % p)
            if (b & 1) sum = (sum + a) % p;
        return sum;
    }
    /* In 31-bit halves, with 2^61 = 1. */
    uint64_t ah = a >> 31, al = a & 0x7fffffff, bh = b >> 31, bl = b & 0x7fffffff;
    uint64_t middle = ah * bl + al * bh;
    sum = 2 * ah * bh + (middle >> 30) + ((middle & 0x3fffffff) << 31) + al * bl + c;
    sum = (sum & FEAVL_MERSENNE) + (sum >> 61);
#endif
    return sum >= FEAVL_MERSENNE ? sum - FEAVL_MERSENNE : sum;
}
#endif
