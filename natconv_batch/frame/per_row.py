"""From a value for each outcome to a column with one for each row."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from natconv_batch.engine import kernel_calls


def per_row(by_outcome: pl.Series, outcome_of_row: pl.Series) -> pl.Series:
    values = by_outcome.to_list()
    if values.count(values[0]) == len(values):
        return by_outcome.new_from_index(0, len(outcome_of_row))
    if by_outcome.dtype == pl.String:
        return texts_per_row(by_outcome, outcome_of_row.to_numpy())
    return by_outcome[outcome_of_row]  # a third of the cost of `gather`, which goes through the query engine


def texts_per_row(texts: pl.Series, text_of_row: NDArray[np.uint32]) -> pl.Series:
    """The rows point at the same few texts. A kernel writes the pointers in a quarter of Polars' time."""
    texts = texts.rechunk()
    if len(text_of_row) < kernel_calls.WORTH_POOLING:
        return texts[pl.Series(text_of_row)]
    import pyarrow

    few = texts.to_arrow(compat_level=pl.CompatLevel.newest())
    _, views, *characters = few.buffers()
    is_filled = texts.is_not_null().to_numpy()
    spread, filled = kernel_calls.spread_texts(text_of_row, views.address + 16 * few.offset, is_filled)
    buffers = [pyarrow.py_buffer(filled), pyarrow.py_buffer(spread), *characters]
    return pl.Series(texts.name, pyarrow.Array.from_buffers(few.type, len(text_of_row), buffers))
