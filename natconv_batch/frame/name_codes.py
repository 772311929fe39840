"""A name column as a byte for each row, by the quickest way that its type allows."""

from functools import lru_cache

import nanoarrow
import numpy as np
import polars as pl

from natconv_batch.engine import kernel_calls
from natconv_batch.frame.buffers import Buffers, bitmap_of, buffers_of
from natconv_batch.reading.cells.name_columns import Vocabulary


def coded(cells: pl.Series, vocabulary: Vocabulary) -> tuple[Buffers, list[int]]:
    """The bytes, and the vocabulary's code that each stands for."""
    dtype = cells.dtype
    if isinstance(dtype, pl.Enum) and len(categories := dtype.categories) < 255 and not cells.null_count():
        return buffers_of(cells, 1), _meanings(vocabulary, tuple(categories.to_list()))
    if dtype == pl.String and (found := _few_and_short(cells)):
        codes, texts = found
        return Buffers(codes.ctypes.data, 0, codes), _meanings(vocabulary, texts)
    general, meanings = vocabulary.codes(cells)
    return buffers_of(general, 1), meanings


@lru_cache(maxsize=256)
def _meanings(vocabulary: Vocabulary, texts: tuple[str | None, ...]) -> list[int]:
    return [vocabulary.empty if text is None else vocabulary.code(text) for text in texts]


def _few_and_short(cells: pl.Series) -> tuple[np.ndarray, tuple[str | None, ...]] | None:
    """Polars' own conversion of text to codes costs as much as all the physics."""
    (array,) = nanoarrow.c_array_stream(cells.rechunk())
    if array.schema.format != "vu":
        return None
    _, views, *texts, _ = array.buffers
    filled = bitmap_of(cells) if cells.null_count() else None
    found = kernel_calls.number_texts(
        len(cells), views + 16 * array.offset, filled.validity if filled else 0, texts
    )
    return found and (found[0], tuple(cells[row] for row in found[1]))
