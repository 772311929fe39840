"""A name column as a byte for each row, by the quickest way that its type allows."""

from functools import lru_cache

import polars as pl

from natconv_batch.reading.cells.buffers import Buffers, buffers_of
from natconv_batch.reading.cells.few_texts import numbered
from natconv_batch.reading.cells.name_columns import Vocabulary


def coded(cells: pl.Series, vocabulary: Vocabulary) -> tuple[Buffers, list[int]]:
    """The bytes, and the vocabulary's code that each stands for."""
    dtype = cells.dtype
    if isinstance(dtype, pl.Enum) and len(categories := dtype.categories) < 255 and not cells.null_count():
        return buffers_of(cells, 1), _meanings(vocabulary, tuple(categories.to_list()))
    if few := numbered(cells):
        return Buffers(few.codes.ctypes.data, 0, few.codes), _meanings(vocabulary, tuple(few.texts.to_list()))
    general, meanings = vocabulary.codes(cells)
    return buffers_of(general, 1), meanings


@lru_cache(maxsize=256)
def _meanings(vocabulary: Vocabulary, texts: tuple[str | None, ...]) -> list[int]:
    return [vocabulary.empty if text is None else vocabulary.code(text) for text in texts]
