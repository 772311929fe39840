"""What a sheet's columns mean, where that decides how their cells are typed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from natconv_batch.files.workbook.columns import Use
from natconv_batch.reading.headers.column_matching import all_matches
from natconv_batch.reading.number_conventions import learn_conventions
from natconv_batch.reading.problems import Problem
from natconv_batch.reading.settings import Settings


def uses(headers: Sequence[str], settings: Settings) -> dict[str, Use]:
    found: dict[str, Use] = {
        source.header: "percent" if source.unit and source.unit.suffix == "pct" else "number"
        for source in all_matches(headers, settings)
        if source.column.quantity
    }
    # Hours are made numbers in a plain run too, so that its output can be audited.
    for source in all_matches(headers, replace(settings, audit=True)):
        if source.column.name.startswith("hours_"):
            found[source.header] = "hours"
    return found


def decimal_mark(texts: Mapping[str, pl.Series], settings: Settings) -> tuple[str | None, list[Problem]]:
    """Only what was typed as text can be in doubt. The true numbers beside it take on its mark."""
    numeric = [
        source._replace(unit=source.column.quantity.units[0])  # a missing unit is judged later, on all cells
        for source in all_matches(list(texts), settings)
        if source.column.quantity and texts[source.header].count()
    ]
    distinct = {source.header: texts[source.header].unique() for source in numeric}
    height = max(map(len, distinct.values()), default=0)
    table = {header: cells.extend_constant(None, height - len(cells)) for header, cells in distinct.items()}
    conventions, problems = learn_conventions(pl.LazyFrame(table), numeric, settings.decimal)
    return conventions.decimal, problems
