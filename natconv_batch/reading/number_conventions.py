"""One pass over a table, to learn the conventions that no single cell can settle."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from natconv_batch.catalog import units
from natconv_batch.catalog.pipes import STEEL
from natconv_batch.reading.cells import number_syntax, pipe_sizes
from natconv_batch.reading.cells.name_columns import casts_to_text
from natconv_batch.reading.cells.number_columns import LOOKED_UP, pipe_materials
from natconv_batch.reading.cells.ranges import range_ends
from natconv_batch.reading.cells.site_words import is_among, translation
from natconv_batch.reading.problems import DoubtfulMark, NoUnit, Problem
from natconv_batch.reading.settings import DECIMAL_MARKS, Conventions
from natconv_batch.reading.suspicions.column_guesses import fitting_units, sample
from natconv_batch.tracing.table_setup import ColumnMatch

_SIZES_SEEN = 10_000
_IN_INCHES = r"""[\d¼-¾⅛-⅞]\s*(?:["“”″'’′]|in\b|ft\b)"""

Findings = dict[ColumnMatch, dict[str, Any]]


def text_at(schema: pl.Schema, header: str) -> pl.Expr:
    """By position, because `pl.col` would take a header such as "^a$" or "*" for a pattern."""
    return pl.nth(schema.names().index(header)).cast(pl.String)


def learn_conventions(
    table: pl.LazyFrame,
    all_matches: Sequence[ColumnMatch],
    decimal: str | None,
    *,
    expect_commas: bool = False,
    material: str = STEEL,
) -> tuple[Conventions, list[Problem]]:
    """`expect_commas` puts even a lone `1.250` in doubt. `material` is that of pipes which state none."""
    schema = table.collect_schema()
    all_matches = [matched for matched in all_matches if casts_to_text(schema[matched.header])]
    numeric = [
        matched
        for matched in all_matches
        if matched.column.quantity
        and matched.column.name not in LOOKED_UP
        and not (matched.unit and schema[matched.header].is_numeric())
    ]
    named = {
        matched.column.name: matched for matched in sorted(all_matches, key=lambda one: not one.is_fallback)
    }
    sizing = [
        named[name] for name in ("pipe_size", "pipe_material") if name in named and "pipe_size" in named
    ]
    sizes = table.select(text_at(schema, matched.header).alias(matched.column.name) for matched in sizing)
    *answers, distinct_sizes = pl.collect_all(
        [
            *(_questions(table, schema, matched) for matched in numeric),
            sizes.unique().head(_SIZES_SEEN) if sizing else pl.LazyFrame(),
        ]
    )
    findings = {matched: answer.row(0, named=True) for matched, answer in zip(numeric, answers, strict=True)}

    problems: list[Problem] = []
    set_aside = {matched for matched, found in findings.items() if not matched.unit and not found["has_unit"]}
    for matched in (matched for matched in findings if matched in set_aside):
        if findings[matched]["has_number"] and not matched.loosely_matched:
            problems.append(NoUnit(matched, fitting_units(matched, sample(table, matched.header))))
    findings = {matched: found for matched, found in findings.items() if matched not in set_aside}

    mark = decimal or _decimal_mark(findings, expect_commas)
    if isinstance(mark, DoubtfulMark):
        sure = {matched: found for matched, found in findings.items() if not matched.loosely_matched}
        without = _decimal_mark(sure, expect_commas)
        if not isinstance(without, DoubtfulMark):  # the doubt is only in columns that we took for ours
            other = "point" if without == "comma" else "comma" if without else "doubtful"
            set_aside |= {s for s, found in findings.items() if s.loosely_matched and found[other]}
        mark = without
    if isinstance(mark, DoubtfulMark):
        problems.append(mark)
        mark = None
    steel = _steel_sizes(distinct_sizes, sizing, material) if sizing else []
    systems = {next(iter(fits)) for fits in map(pipe_sizes.steel_diameters, steel) if len(fits) == 1}
    usual = systems.pop() if len(systems) == 1 else None
    has_inches = any(size.system == "nps" or size.number < 6 for size in steel)
    return Conventions(
        "yes", mark, usual, frozenset(matched.header for matched in set_aside), has_inches
    ), problems


def _steel_sizes(distinct: pl.DataFrame, sizing: list[ColumnMatch], material: str) -> list[pipe_sizes.Size]:
    if len(sizing) > 1:
        distinct = distinct.filter(pipe_materials(distinct["pipe_material"], sizing[1], material) == STEEL)
    elif material != STEEL:
        return []
    sizes = distinct.select(translation(pl.col("pipe_size"), sizing[0])).to_series().drop_nulls()
    return list(filter(None, map(pipe_sizes.parse, sizes)))


def _questions(table: pl.LazyFrame, schema: pl.Schema, matched: ColumnMatch) -> pl.LazyFrame:
    quantity, text = matched.column.quantity, pl.col("text")
    assert quantity
    column = table.select(text=text_at(schema, matched.header))
    if matched.words:
        column = column.filter(~is_among(text, dict(matched.words)))
    if schema[matched.header].is_numeric():  # a real number says nothing of how people type
        return column.select(has_number=text.is_not_null().any(), has_unit=False)
    if matched.range_end:
        column = pl.concat(column.select(text=end) for end in range_ends(text, quantity))
    digits, unit = pl.col("digits"), number_syntax.squashed(pl.col("unit"))
    is_known = unit.is_in(list(quantity.spellings))
    counts = unit.is_null() | is_known  # a remark such as "2,3 and 4" says nothing either
    point, comma = (number_syntax.reads_with(mark, digits) & counts for mark in DECIMAL_MARKS)
    doubtful = number_syntax.is_ambiguous(digits) & counts
    parts = column.with_columns(parts=number_syntax.split(number_syntax.tidy(text))).unnest("parts")
    return parts.select(
        point=(point & ~comma).any(),
        comma=(comma & ~point).any(),
        doubtful=pl.when(doubtful).then("text").min(),
        doubtful_comma=pl.when(doubtful & digits.str.contains(",")).then("text").min(),
        has_number=digits.is_not_null().any(),
        has_unit=(is_known | text.str.contains(_IN_INCHES) if quantity is units.LENGTH else is_known).any(),
    )


def _decimal_mark(findings: Findings, expect_commas: bool) -> str | DoubtfulMark | None:
    seen = [mark for mark in DECIMAL_MARKS if any(found[mark] for found in findings.values())]
    if len(seen) == 1:
        return seen[0]
    for matched, found in findings.items():
        if example := found["doubtful" if seen or expect_commas else "doubtful_comma"]:
            return DoubtfulMark(matched.header, example, bool(seen))
    return None
