"""log2, exp2 and roots without calls or branches.

The C library's versions are scalar calls, and one call stops a whole loop from vectorising.
log2 and exp2 are good to a few units in the last place for every float64. The roots take about
half their time, and are as good for every float64 but the subnormal ones, whose roots come out too small.
"""

import math
from typing import Any

from numpy.polynomial import Chebyshev, Polynomial

from natconv_batch.kernels.machine import bits_of, from_bits, kernel

_MANTISSA_BITS = 52
_BIAS = 1023
_ONE_BITS = 0x3FF0000000000000
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_SMALLEST_NORMAL = 2.0**-1022

# Adding this to a small number rounds it, and leaves the integer in the low bits. It converts
# both ways on processors that have no vector instruction for that.
_ROUNDER = 1.5 * 2.0**52
_ROUNDER_BITS = 0x4338000000000000

_ATANH_SERIES = tuple(2 / math.log(2) / (2 * n + 1) for n in range(9))
_EXP2_SERIES = tuple(math.log(2) ** n / math.factorial(n) for n in range(12))


@kernel
def horner(x: float, coefficients: Any) -> float:
    total: float = coefficients[-1]
    for n in range(len(coefficients) - 2, -1, -1):
        total = total * x + coefficients[n]
    return total


@kernel
def low_bits(whole: float) -> int:
    """A whole number below 2⁵¹ as an integer."""
    bits: int = bits_of(whole + _ROUNDER) - _ROUNDER_BITS
    return bits


@kernel
def log2(x: float) -> float:
    subnormal = x < _SMALLEST_NORMAL
    bits = bits_of(x * 2.0**54 if subnormal else x)
    # x = m × 2^exponent with m within a factor √2 of 1, where ln m = 2 atanh(s) converges fast.
    exponent = (((bits + (_ONE_BITS - _SQRT_HALF_BITS)) >> _MANTISSA_BITS) & 0xFFF) - _BIAS
    m = from_bits(bits - (exponent << _MANTISSA_BITS))
    s = (m - 1.0) / (m + 1.0)
    whole = from_bits(_ROUNDER_BITS + exponent) - (_ROUNDER + 54.0 if subnormal else _ROUNDER)
    regular: float = whole + s * horner(s * s, _ATANH_SERIES)
    beyond = -math.inf if x == 0.0 else (math.nan if x < 0.0 else x)
    return regular if (x > 0.0) & (x < math.inf) else beyond


@kernel
def exp2(x: float) -> float:
    x = -1080.0 if x < -1080.0 else x  # written as tests so that NaN passes through
    x = 1030.0 if x > 1030.0 else x
    rounded = x + _ROUNDER
    fraction = x - (rounded - _ROUNDER)
    # Two factors, because 2^whole alone cannot be subnormal or overflow gracefully.
    biased = bits_of(rounded) - _ROUNDER_BITS + 2 * _BIAS
    half = biased >> 1
    result: float = (
        horner(fraction, _EXP2_SERIES)
        * from_bits(half << _MANTISSA_BITS)
        * from_bits((biased - half) << _MANTISSA_BITS)
    )
    return result


def _series_for_root(degree: int, reach: float) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Two corrections of y ≈ x^(-1/degree), in e = 1 - x y^degree: for |e| up to `reach`, and for tiny e.

    The second turns x y^(degree - 1) into the root.
    """
    coarse = Chebyshev.interpolate(lambda e: (1 - e) ** (-1 / degree), 4, domain=(-reach, reach))
    fine = (math.prod((1 - 1 / degree + j) / (j + 1) for j in range(n)) for n in range(4))
    return tuple(map(float, coarse.convert(kind=Polynomial).coef)), tuple(map(float, fine))


_TWELFTH_COARSE, _TWELFTH_FINE = _series_for_root(12, 0.4)
_FIFTH_COARSE, _FIFTH_FINE = _series_for_root(5, 0.2)


@kernel
def _rough_inverse_root(x: float, degree: int, lowered_by: float) -> float:
    """Within 4 %: a float's upper half, read as an integer, is nearly in proportion to its logarithm."""
    upper = from_bits(_ROUNDER_BITS + (bits_of(x) >> 32 & 0x7FFFFFFF)) - _ROUNDER
    of_one = (_BIAS * (1 + 1 / degree) - lowered_by) * 2.0**20
    rough: float = from_bits(bits_of(upper * (-1 / degree) + (of_one + _ROUNDER)) << 32)
    return rough


@kernel
def _where_it_exists(root: float, x: float) -> float:
    return math.nan if x < 0.0 else (root if x < math.inf else x)


@kernel
def _times_eleventh_power(x: float, y: float) -> float:
    square = y * y
    return (x * (square * y)) * ((square * square) * (square * square))


@kernel
def twelfth_root(x: float) -> float:
    y = _rough_inverse_root(x, 12, 0.055)
    fourth = (y * y) * (y * y)
    y *= horner(1.0 - (x * fourth) * (fourth * fourth), _TWELFTH_COARSE)
    near = _times_eleventh_power(x, y)
    root: float = _where_it_exists(near * horner(1.0 - near * y, _TWELFTH_FINE), x)
    return root


@kernel
def fifth_root(x: float) -> float:
    y = _rough_inverse_root(x, 5, 0.06)
    y *= horner(1.0 - (x * y) * ((y * y) * (y * y)), _FIFTH_COARSE)
    near = x * ((y * y) * (y * y))
    root: float = _where_it_exists(near * horner(1.0 - near * y, _FIFTH_FINE), x)
    return root
