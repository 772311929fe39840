"""The memory under a Polars column, without copying it."""

from typing import NamedTuple

import nanoarrow
import numpy as np
import polars as pl


class Buffers(NamedTuple):
    values: int  # the address of the first value
    validity: int  # the address of a bitmap of the filled cells; 0 if all are filled
    owner: object  # both addresses hold while this lives


def buffers_of(column: pl.Series, item_bytes: int) -> Buffers:
    """`to_numpy` would copy any column that has a null, at more cost than the physics."""
    (array,) = nanoarrow.c_array_stream(column.rechunk())
    validity, values = array.buffers
    values += array.offset * item_bytes
    if not column.null_count():
        return Buffers(values, 0, array)
    if array.offset % 8 == 0:
        return Buffers(values, validity + array.offset // 8, array)
    realigned = bitmap_of(column)
    return Buffers(values, realigned.validity, (array, realigned))


def bitmap_of(marks: pl.Series) -> Buffers:
    """A bitmap of the filled cells, even if all are."""
    bits = np.packbits(marks.is_not_null().to_numpy(), bitorder="little")
    return Buffers(0, bits.ctypes.data, bits)
