"""Work that only some rows of a tile need: list them, gather their values, and scatter the results back.

The list is a register of row numbers, with its length and the tile's in the padding that follows.
"""

from typing import Any

from natconv_batch.kernels.layout import LISTED_ROWS, ROWS_OF_TILE, WHOLE_VECTORS
from natconv_batch.kernels.machine import address_of, kernel, words_at


@kernel
def narrow(n: int, out: Any, x: Any, k: Any) -> int:
    """List the rows where x is not 0, and return the length of the list."""
    rows, count = words_at(address_of(out)), 0
    for i in range(n):
        rows[count] = i
        count += k[0] * x[i] + k[1] != 0.0
    rows[LISTED_ROWS], rows[ROWS_OF_TILE] = count, n
    while count % WHOLE_VECTORS:  # the last row again, since a loop's remainder would not be vectorised
        rows[count] = rows[count - 1]
        count += 1
    return count


def gather(n: int, out: Any, x: Any, y: Any, z: Any, k: Any) -> int:
    """x on the rows of the list y."""
    rows, scale, offset = words_at(address_of(y)), k[0], k[1]
    for i in range(n):
        out[i] = scale * x[rows[i]] + offset
    return 0


def scatter(n: int, out: Any, x: Any, y: Any, z: Any, k: Any) -> int:
    """x back in the rows of the list y, and z in the others."""
    rows, sx, ox, sz, oz = words_at(address_of(y)), k[0], k[1], k[4], k[5]
    if rows[LISTED_ROWS] == n:
        for i in range(n):
            out[i] = sx * x[i] + ox
        return 0
    for i in range(n):
        out[i] = sz * z[i] + oz
    for i in range(rows[LISTED_ROWS]):
        out[rows[i]] = sx * x[i] + ox
    return 0
