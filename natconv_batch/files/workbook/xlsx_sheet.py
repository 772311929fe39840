"""Where things are on an xlsx sheet: its cells, merges, hidden rows and array formulas."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from natconv_batch.files.header_rows import Merge
from natconv_batch.files.workbook.addresses import counted_on, places_and_looks, ranges
from natconv_batch.files.workbook.allowance import require_span
from natconv_batch.files.workbook.markup import Tags
from natconv_batch.files.workbook.sheet import CELLS, Positions, Sheet, extent
from natconv_batch.files.workbook.xlsx_cells import UNCALCULATED, Shared, contents

_HIDDEN = r"""\s(?:hidden\s*=\s*["'](?:1|true)|ht=["']0(?:\.0*)?)["']"""


class Stretch(NamedTuple):
    """Some whole rows. It is read without knowing what came before, so that several can be at once."""

    rows: Positions  # -1 where neither the row nor its first cell says which it is
    hidden: Positions  # in `rows`
    cells: pl.DataFrame  # `owner` is a position in `rows`
    merges: list[Merge]
    arrays: list[Merge]


def read_stretch(xml: bytes, shared: Shared) -> Stretch:
    tags = Tags(xml)
    rows, cells, formulas = tags.named("row"), tags.named("c"), tags.named("f")
    if len(cells) and not (len(rows) and rows[0] < cells[0]):
        raise ValueError("a cell is outside any row")
    places, looks = places_and_looks(tags, cells)
    owners = tags.owners(rows, cells)
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    found = contents(tags, cells, formulas, looks, shared).with_columns(
        row=places.rows, column=counted_on(places.columns, firsts), owner=owners
    )
    numbers = np.full(len(rows), -1)
    numbers[owners[firsts]] = places.rows[firsts]
    if len(unstated := np.flatnonzero(numbers < 0)):
        stated = tags.attribute(rows[unstated], "r").cast(pl.Int32, strict=False)
        numbers[unstated] = stated.fill_null(0).to_numpy() - 1
    arrays = formulas[tags.lines[formulas].str.contains("array|dataTable").to_numpy()]
    return Stretch(
        numbers,
        np.flatnonzero(tags.lines[rows].str.contains(_HIDDEN).to_numpy()),
        found.filter(found["number"].is_not_null() | found["text"].is_not_null()),
        ranges(tags.attribute(tags.named("mergeCell"), "ref")),
        ranges(tags.attribute(arrays, "ref")),
    )


def joined(stretches: Sequence[Stretch], shared: Shared) -> Sheet:
    stated = np.concatenate([stretch.rows for stretch in stretches])
    numbers = counted_on(stated, np.arange(min(len(stated), 1)))
    parts, hidden = [], []
    for stretch in stretches:
        own, numbers = np.split(numbers, [len(stretch.rows)])
        part = stretch.cells
        if (unstated := part["row"] < 0).any():
            part = part.with_columns(row=pl.Series(own)[part["owner"]].zip_with(unstated, part["row"]))
        parts.append(part.select(CELLS.names()))
        hidden += own[stretch.hidden].tolist()
    cells = pl.concat(parts)
    if arrays := [array for stretch in stretches for array in stretch.arrays]:
        cells = _with_unfilled_arrays(cells, arrays, shared)

    first: int = cells.select(pl.col("column").min()).item() or 0
    height, width = extent(cells)
    merges = [
        Merge(top, left - first, min(bottom, height - 1), min(right, width - 1) - first)
        for stretch in stretches
        for top, left, bottom, right in stretch.merges
        if top < height and first <= left < width  # any other is empty
    ]
    return Sheet(cells.with_columns(pl.col("column") - first), merges, hidden, shared.styles.formats)


def _with_unfilled_arrays(cells: pl.DataFrame, arrays: list[Merge], shared: Shared) -> pl.DataFrame:
    """Only an array's first cell has the formula. A library leaves the others empty, or at 0."""
    if not shared.zero_is_placeholder:
        unfilled = set(cells.filter(pl.col("text") == UNCALCULATED).select("row", "column").rows())
        arrays = [array for array in arrays if (array.top, array.left) in unfilled]
    arrays = [array for array in arrays if (array.top, array.left) != (array.bottom, array.right)]
    if not arrays:
        return cells
    height, width = extent(cells)
    height = max(height, *(array.bottom + 1 for array in arrays))
    width = max(width, *(array.right + 1 for array in arrays))
    require_span(height, width)
    spanned = sum(abs(bottom - top + 1) * abs(right - left + 1) for top, left, bottom, right in arrays)
    shared.allowance.require_cells(spanned)
    shared.allowance.require_unpacked(spanned * len(UNCALCULATED))
    is_unfilled = np.zeros((height, width), bool)
    for top, left, bottom, right in arrays:
        is_unfilled[top : bottom + 1, left : right + 1] = True
    for top, left, _, _ in arrays:
        is_unfilled[top, left] = False
    places = cells["row"].to_numpy(), cells["column"].to_numpy()
    is_unfilled[places] &= cells["number"].eq_missing(0).to_numpy()
    rows, columns = np.nonzero(is_unfilled)
    added = pl.DataFrame({"row": rows, "column": columns}).with_columns(
        text=pl.lit(UNCALCULATED), struck=False
    )
    return pl.concat([cells.filter(~is_unfilled[places]), added], how="diagonal", rechunk=True)
