"""What a column that we did not read might be. A guess is only ever shown, and only if the values fit."""

from functools import reduce
from operator import or_

import polars as pl

from natconv_batch.catalog import units
from natconv_batch.catalog.column_types import Column
from natconv_batch.catalog.insulation import INSULATIONS
from natconv_batch.catalog.units import Unit
from natconv_batch.reading.cells.name_columns import as_text, casts_to_text, vocabulary_of
from natconv_batch.reading.cells.number_columns import LOOKED_UP, read_numbers
from natconv_batch.reading.headers.header_words import all_words, cuts, is_qualified
from natconv_batch.reading.headers.recognition import recognise
from natconv_batch.reading.headers.user_map import stated_unit
from natconv_batch.reading.settings import Conventions
from natconv_batch.reading.suspicions.header_topics import OTHER_PARTS, meant_words
from natconv_batch.tracing.table_setup import ColumnMatch, Setup

_SAMPLED = 1000


def guess(header: str, column: Column, setup: Setup) -> ColumnMatch | None:
    """The header as this column, unless another is that already, or it says of itself that it cannot be."""
    quantity, words, matched = column.quantity, all_words(header), recognise(header)
    is_size = column.name in ("diameter_m", "pipe_size")
    if (
        column.name in setup.matches
        or (is_size and (words & OTHER_PARTS or setup.matches.keys() & {"diameter_m", "pipe_size"}))
        or (is_qualified(header) and column.name != "insulation_thickness_m")
        or (column.name == "insulation" and not matched and "insulation" not in meant_words(header))
        or (matched and matched.vague and not matched.loosely_matched)
    ):
        return None
    if quantity is None:
        return ColumnMatch(column, header, None)
    if stated := stated_unit(header, quantity) or (quantity is units.LENGTH and quantity.unit(header)):
        return None if quantity is units.PRICE and not matched else ColumnMatch(column, header, stated)
    has_other_unit = any(
        (cut.is_set_off and cut.unit.strip(" -")) or units.squash(cut.unit) in quantity.foreign
        for cut in cuts(header)
    )
    if has_other_unit or quantity in (units.HOURS, units.PRICE):  # either could be per anything
        return None
    return ColumnMatch(column, header, quantity.unit(""))


def sample(table: pl.LazyFrame, header: str) -> pl.Series:
    """A column's first filled cells."""
    schema = table.collect_schema()
    cells = table.select(pl.nth(schema.names().index(header)).alias("cell")).drop_nulls()
    return cells.head(_SAMPLED).collect().to_series()


def fits(cells: pl.Series, matched: ColumnMatch) -> pl.Series:
    """Whether each cell would be usual in that column; null for one that says nothing."""
    column = matched.column
    if not casts_to_text(cells.dtype):
        cells = as_text(cells)
    if column.quantity is None:
        vocabulary = vocabulary_of(column.name, INSULATIONS)
        codes, meanings = vocabulary.codes(cells)
        return pl.Series(
            [None if code == vocabulary.empty else code < vocabulary.unknown for code in meanings]
        )[codes]
    if matched.unit is None:
        in_each = (fits(cells, matched._replace(unit=unit)) for unit in column.quantity.units)
        return reduce(or_, in_each)
    unit = matched.unit
    values = read_numbers(cells, matched, Conventions("yes")).values
    if column.name in LOOKED_UP:
        return values.is_not_nan()
    low, high = column.usual or column.domain[:2]
    values = values * unit.scale + unit.offset
    return values.is_between(low, high).set((values == 0) & (column.domain.low == 0), None)


def is_fitting(cells: pl.Series, matched: ColumnMatch) -> bool:
    verdicts = fits(cells, matched)
    return verdicts.sum() >= 0.8 * verdicts.count() > 0


def fitting_units(matched: ColumnMatch, cells: pl.Series) -> tuple[Unit, ...]:
    """The units in which a column's values are usual, among those that its header allows."""
    assert matched.column.quantity
    allowed = [matched.unit] if matched.unit else matched.column.quantity.units
    return tuple(unit for unit in allowed if is_fitting(cells, matched._replace(unit=unit)))
