"""Choosing and checking the parameters of Karp-Rabin fingerprints."""

import random
from operator import index
from typing import SupportsIndex

from explorer.core.support.limits import shown

MERSENNE = 2**61 - 1
_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)


def is_prime(number: int) -> bool:
    """Miller-Rabin; these witnesses make it exact below 2^64."""
    if number < 2 or any(number % witness == 0 for witness in _WITNESSES):
        return number in _WITNESSES
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    odd = (number - 1) >> twos
    return all(
        pow(witness, odd, number) == 1
        or any(pow(witness, odd << k, number) == number - 1 for k in range(twos))
        for witness in _WITNESSES
    )


def parameters(modulus: int | None, base: int | None, seed: int | None) -> tuple[int, int]:
    """The modulus and the base, checked; a missing base is drawn uniformly."""
    modulus = MERSENNE if modulus is None else index(modulus)
    if modulus != MERSENNE and (modulus > MERSENNE or not is_prime(modulus)):
        raise ValueError(f"the modulus must be a prime of at most 2^61 - 1, not {shown(modulus)}")
    if isinstance(seed, SupportsIndex):  # `Random` refuses a NumPy integer
        seed = index(seed)
    base = random.Random(seed).randrange(1, modulus) if base is None else index(base)
    if not 0 < base < modulus:
        raise ValueError(f"the base must be from 1 to {modulus - 1}, not {shown(base)}")
    return modulus, base
