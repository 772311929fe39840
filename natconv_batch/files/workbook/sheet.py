"""A sheet's filled cells, whatever format they came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, cast

import numpy as np
import numpy.typing as npt
import polars as pl

from natconv_batch.files.header_rows import Merge
from natconv_batch.files.workbook.allowance import require_span
from natconv_batch.files.workbook.formats import NumberFormat

Positions = npt.NDArray[np.int64]

# A cell has a number or a text. Its format is a key of `Sheet.formats`, or null if that changes nothing.
CELLS = pl.Schema(
    {
        "row": pl.Int64(),
        "column": pl.Int64(),
        "number": pl.Float64(),
        "text": pl.String(),
        "format": pl.Int32(),
        "struck": pl.Boolean(),
    }
)


@dataclass(frozen=True)
class Sheet:
    """Rows count from 0 at the sheet's first, and columns from 0 at the first that holds anything."""

    cells: pl.DataFrame
    merges: Sequence[Merge] = ()
    hidden_rows: Sequence[int] = ()
    formats: Mapping[int, NumberFormat] = field(default_factory=dict)

    def filled(self) -> pl.DataFrame:
        """The cells that show something."""
        return self.cells.filter(pl.col("text").str.strip_chars().ne_missing(""))


class Book(Protocol):
    names: list[str]
    remarks: Sequence[str]

    def is_visible(self, name: str) -> bool: ...

    def sheet(self, name: str, *, start_only: bool = False) -> Sheet:
        """With `start_only`, it may stop once it is well past the rows that can hold a header."""


def extent(cells: pl.DataFrame) -> tuple[int, int]:
    """The rows and columns from the corner to the farthest cell."""
    if cells.is_empty():
        return 0, 0
    return cast(int, cells["row"].max()) + 1, cast(int, cells["column"].max()) + 1


def grid(cells: pl.DataFrame) -> npt.NDArray[np.uint32]:
    """By column and row, where each cell is in `cells`. An empty one points just past the end."""
    height, width = extent(cells)
    require_span(height, width)
    places = np.full((width, height), cells.height, np.uint32)
    places[cells["column"].to_numpy(), cells["row"].to_numpy()] = np.arange(cells.height, dtype=np.uint32)
    return places
