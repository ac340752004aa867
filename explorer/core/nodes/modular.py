"""Modular arithmetic. Compiled modules use `modular.h`, since C integers overflow."""


def muladd(a: int, b: int, c: int, modulus: int) -> int:
    return (a * b + c) % modulus
