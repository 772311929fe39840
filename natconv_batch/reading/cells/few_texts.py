"""A long column that repeats a few texts, so that each need be read only once."""

from typing import NamedTuple

import nanoarrow
import numpy as np
import polars as pl
from numpy.typing import NDArray

from natconv_batch.engine import kernel_calls
from natconv_batch.reading.cells.buffers import bitmap_of

_WORTH_NUMBERING = 4096  # rows


class FewTexts(NamedTuple):
    codes: NDArray[np.uint8]  # of each row
    texts: pl.Series  # of each code

    def for_each_row(self, by_text: pl.Series) -> pl.Series:
        if len(by_text) == 1:
            return by_text.new_from_index(0, len(self.codes))
        return by_text[pl.Series(self.codes.astype(np.uint32))]


def numbered(cells: pl.Series) -> FewTexts | None:
    """None if there are too many texts, or a long one. Polars would take as long as all the physics."""
    if cells.dtype != pl.String:
        return None
    (array,) = nanoarrow.c_array_stream(cells := cells.rechunk())
    if array.schema.format != "vu":
        return None
    _, views, *texts, _ = array.buffers
    filled = bitmap_of(cells) if cells.null_count() else None
    found = kernel_calls.number_texts(
        len(cells), views + 16 * array.offset, filled.validity if filled else 0, texts
    )
    return found and FewTexts(found[0], cells[pl.Series(found[1], dtype=pl.UInt32)])


def numbered_if_long(cells: pl.Series) -> FewTexts | None:
    return numbered(cells) if len(cells) >= _WORTH_NUMBERING else None
