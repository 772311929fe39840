"""`[[join]]`: another table, reduced to one row for each key, so that it cannot change the list's rows."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from natconv_batch.errors import InputError, one_line, suggestion
from natconv_batch.files.read import read_whole
from natconv_batch.frame.foreign import Foreign, adopted
from natconv_batch.pipeline.options import Options
from natconv_batch.reading.cells.inch_marks import MARKS
from natconv_batch.reading.cells.name_columns import as_text
from natconv_batch.reading.cells.number_columns import read_numbers
from natconv_batch.reading.cells.site_words import keys
from natconv_batch.reading.headers.column_matching import SKIP_COLUMN
from natconv_batch.reading.headers.user_map import called
from natconv_batch.reading.messages import refuse
from natconv_batch.reading.options.site_rules import Join
from natconv_batch.reading.problems import DoubtfulMark, NoUnit
from natconv_batch.reading.settings import Conventions
from natconv_batch.reading.table_layout import after_scanning, layout_of
from natconv_batch.tracing.table_setup import ColumnMatch

KEY, PLACE, FAULT = "\0key", "\0place", "\0fault"  # names that no table has
_ADDS_UP = "length_m"


class Lookup(NamedTuple):
    rows: pl.DataFrame  # KEY, PLACE and FAULT, and the table's other columns
    matches: dict[str, ColumnMatch]  # of those that are read, by header


def key_of(cells: Iterable[pl.Expr]) -> pl.Expr:
    """Case, spacing and the style of inch marks do not matter. Null if any part is empty."""
    parts = (
        keys(text.cast(pl.String).str.replace_many(MARKS, leftmost=True)).replace("", None) for text in cells
    )
    return pl.concat_str(parts, separator="\x1f")


def header_for(headers: Sequence[str], theirs: str, where: str) -> str:
    if not (found := called(headers, theirs)):
        raise InputError(f'join: {where} has no column "{theirs}"{suggestion(theirs, headers)}')
    return found[0]


def lookup_of(join: Join, options: Options, location: str | None) -> Lookup:
    """`location` is the list's own file, if it has one."""
    settings = replace(options.settings, vary=(), added=(), taken_apart=())
    table = _read(join, replace(options, settings=settings), location)
    if SKIP_COLUMN in table.columns:
        table = table.filter(pl.col(SKIP_COLUMN).is_null()).drop(SKIP_COLUMN)
    on = [header_for(table.columns, theirs, join.name) for _, theirs in join.on]
    key = table.select(key_of(pl.nth(table.get_column_index(header)) for header in on)).to_series()
    others = [header for header in table.columns if header not in on]
    first = layout_of(tuple(others), settings, Conventions())
    layout = (
        after_scanning(first, pl.DataFrame([table[header] for header in others]).lazy()) if others else first
    )
    refuse([problem for problem in layout.problems if isinstance(problem, DoubtfulMark | NoUnit)])
    matches = {one.header: one for matched in layout.setup.columns for one in (matched, *matched.fallbacks)}

    columns, faults = [key.alias(KEY)], []
    sums: list[tuple[str, pl.Expr]] = []
    for at, header in enumerate(others):
        cells, own, matched = table[header].alias(str(at)), pl.col(str(at)), matches.get(header)
        if matched and matched.column.name == _ADDS_UP:
            cells = read_numbers(cells, matched, layout.conventions).values.alias(str(at))
            if matched.unit is None:  # its cells state their units, and are now in metres
                header, unit = f"{header} [m]", matched.column.shown_in("si")
                matches[header] = matches.pop(matched.header)._replace(header=header, unit=unit)
            is_bad = (own.is_nan() | (own < 0)).any() | (own.is_null().any() & own.is_not_null().any())
            sums.append((header, pl.when(own.count() > 0).then(own.sum())))
            faults.append((is_bad, f'a row for it in {join.name} has no usable "{one_line(header)}"'))
        else:
            cells = cells if cells.dtype.is_numeric() else as_text(cells)
            filled = own.drop_nulls() if cells.dtype.is_numeric() else own.filter(keys(own) != "")
            sums.append((header, filled.first()))
            if matched:
                differ = keys(filled.cast(pl.String)).n_unique() > 1
                faults.append((differ, f'its rows in {join.name} disagree on "{one_line(header)}"'))
        columns.append(cells)
    fault = pl.coalesce(
        [*(pl.when(is_so).then(pl.lit(text)) for is_so, text in faults), pl.lit(None, pl.String)]
    )
    groups = pl.DataFrame(columns).drop_nulls(KEY).group_by(KEY, maintain_order=True)
    rows = groups.agg(*(value.alias(header) for header, value in sums), fault.alias(FAULT))
    return Lookup(rows.with_row_index(PLACE), matches)


def _read(join: Join, options: Options, location: str | None) -> pl.DataFrame:
    if join.table is not None:
        table = adopted(join.table, options.settings)
        return (
            table.in_polars(options.settings, every_column=True)
            if isinstance(table, Foreign)
            else table.lazy().collect()
        )
    if (name := join.file or location) is None:
        raise InputError(f"join: name the file that {join.name} is in")
    settings = replace(options.settings, other_sheets=())
    return read_whole(name, settings, join.sheet, options.encoding, options.rules.without)
