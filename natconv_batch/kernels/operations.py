"""The vector loops that every formula is made of.

An operation reads `n` rows of up to three operands and writes `out`. Each operand is first
scaled and offset by its pair of constants in `k`. That is free beside the load, and it absorbs
unit conversions, signs and a formula's own constants. No loop has a branch or a call.
"""

from collections.abc import Callable
from typing import Any

from natconv_batch.kernels import elementary, elements, subsets
from natconv_batch.kernels.layout import EXTRA
from natconv_batch.kernels.machine import (
    advance,
    bits_of,
    floats_at,
    for_each_row,
    from_bits,
    kernel,
    prefer_widest_vectors,
    unfused,
)

Operation = Callable[[int, Any, Any, Any, Any, Any], int]


def _as_loop(scalar: Callable[[float, float, float], float]) -> Operation:
    function = unfused(scalar)

    @kernel
    def one_row(i: int, given: Any) -> None:
        out, x, y, z, sx, ox, sy, oy, sz, oz = given
        out[i] = function(sx * x[i] + ox, sy * y[i] + oy, sz * z[i] + oz)

    def loop(n: int, out: Any, x: Any, y: Any, z: Any, k: Any) -> int:
        prefer_widest_vectors()
        for_each_row(one_row, n, (out, x, y, z, k[0], k[1], k[2], k[3], k[4], k[5]))
        return 0

    return loop


def polynomial(n: int, out: Any, x: Any, y: Any, z: Any, k: Any) -> int:
    """The extra constants are ten coefficients, lowest power first."""
    prefer_widest_vectors()
    scale, offset, c = k[0], k[1], advance(k, EXTRA)
    coefficients = c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7], c[8], c[9]
    for i in range(n):
        out[i] = elementary.horner(scale * x[i] + offset, coefficients)
    return 0


def look_up(n: int, out: Any, x: Any, y: Any, z: Any, k: Any) -> int:
    """x is a position in the table at the address y. The extra constant is its last index."""
    sx, ox, sy, oy, last = k[0], k[1], k[2], k[3], k[EXTRA]
    for i in range(n):
        position, table = sx * x[i] + ox, floats_at(int(sy * y[i] + oy))
        position = min(position, last) if position > 0.0 else 0.0  # NaN too must stay in the table
        left = int(min(position, last - 1.0))
        out[i] = table[left] + (position - left) * (table[left + 1] - table[left])
    return 0


def by_pattern(n: int, out: Any, x: Any, y: Any, z: Any, k: Any) -> int:
    """x has the bits of the address of the row's constants. The extra constant says which of them."""
    position = int(k[EXTRA])
    for i in range(n):
        out[i] = floats_at(bits_of(x[i]))[position]
    return 0


def flag(n: int, out: Any, x: Any, y: Any, z: Any, k: Any) -> int:
    """Set a bit of `out` where y is 0 and x is NaN or out of range. Extras: low, high, the bit."""
    prefer_widest_vectors()
    sx, ox, sy, oy = k[0], k[1], k[2], k[3]
    low, high, bit = k[EXTRA], k[EXTRA + 1], 1 << int(k[EXTRA + 2])
    all_inside = True
    for i in range(n):  # nearly always true, and cheaper to find out than to write the flags
        value = sx * x[i] + ox
        all_inside &= (value >= low) & (value <= high)
    for i in range(0 if all_inside else n):
        value = sx * x[i] + ox
        passes = ((value >= low) & (value <= high)) | (sy * y[i] + oy != 0.0)
        out[i] = from_bits(bits_of(out[i]) | (0 if passes else bit))
    return 0


ENTRIES: dict[str, Operation] = {
    **{name: _as_loop(element) for name, element in elements.ENTRIES.items()},
    "polynomial": polynomial,
    "look_up": look_up,
    "by_pattern": by_pattern,
    "flag": flag,
    "gather": subsets.gather,
    "scatter": subsets.scatter,
}
