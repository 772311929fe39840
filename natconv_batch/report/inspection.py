"""How a table is read, and what it still needs."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from natconv_batch.catalog.input_columns import AUDIT_COLUMNS
from natconv_batch.errors import one_line
from natconv_batch.files.table import Table
from natconv_batch.frame.job import Job
from natconv_batch.pipeline.single import with_repair
from natconv_batch.reading.headers.header_words import is_qualified
from natconv_batch.reading.inspection import Inspected, inspected
from natconv_batch.reading.messages import (
    conventions_in_words,
    meaning,
    name_in,
    read_as,
    unit_choices,
    worded,
)
from natconv_batch.reading.missing_inputs import lacking, missing
from natconv_batch.reading.settings import Conventions, Settings
from natconv_batch.reading.table_layout import TableLayout, after_scanning, layout_of
from natconv_batch.report.figures import rows
from natconv_batch.report.tables import as_table
from natconv_batch.text import harmless
from natconv_batch.totals.tally import Tally

_ROWS_INSPECTED = 1_000_000
_WORDS_SHOWN = 15
_SAMPLE_CHARACTERS = 24


class Inspection:
    def __init__(self, table: Table, settings: Settings) -> None:
        settings = replace(settings, vary=())
        cells = with_repair(table, lambda: table.scan().head(_ROWS_INSPECTED).collect(engine="streaming"))
        first = layout_of(tuple(cells.columns), replace(settings, audit=True, results=()), Conventions())
        found = after_scanning(first, cells.lazy(), expect_commas=table.expects_decimal_commas)
        self.layout = replace(found, problems=(*table.problems, *found.problems))
        self.columns, self.suspected = inspected(self.layout, cells), _suspected(self.layout, cells)
        self._rows, self._remarks = cells.height, table.remarks()

    def text(self, name: str, width: int) -> str:
        layout = self.layout
        extent = f"its first {rows(self._rows)}" if self._rows == _ROWS_INSPECTED else rows(self._rows)
        opening = f"{name}: {extent}", *self._remarks, *conventions_in_words(layout.conventions), ""
        lines = (_line(column, layout, self.suspected[column.header]) for column in self.columns)
        table = as_table(("column", "for example", "is read as", "rows"), lines, ["rows"], width)
        return "\n".join((*map(harmless, opening), table, *map(harmless, _findings(layout, self.columns))))


def _suspected(layout: TableLayout, cells: pl.DataFrame) -> Counter[str]:
    """How many rows each unread column would put in doubt, once what is missing has been set."""
    settings, setup = layout.settings, layout.setup
    stand_ins = [(need.columns[0], need.example) for need in missing(setup)]
    is_audit = not AUDIT_COLUMNS.isdisjoint({*setup.matches, *setup.defaults})
    settings = replace(settings, defaults=(*stand_ins, *settings.defaults), audit=is_audit)
    tally = Tally()
    tally.add(Job(layout_of(layout.headers, settings, layout.conventions)).calculator(cells))
    return tally.suspected


def _line(column: Inspected, layout: TableLayout, suspected: int) -> tuple[str, ...]:
    header, matched = column.header, column.matched
    if matched:
        reading, count = f"{read_as(matched)}: {meaning(matched.column)}", column.filled
    elif header in dict(layout.skips):
        reading, count = "what to skip", 0
    elif header not in layout.unread:
        reading, count = "passed by", 0
    else:
        guesses = [name_in(*hint) + unit_choices(hint.units) for hint in column.hints]
        reading, count = "not read", suspected
        if guesses:
            reading += f"; might be {', or '.join(guesses)}"
        elif suspected:
            reading += "; seems to bear on the result"
        elif is_qualified(header):
            reading += "; not an operating value"
        elif column.voids:
            reading += "; might mark rows to skip"
    samples = " | ".join(one_line(sample)[:_SAMPLE_CHARACTERS] for sample in column.samples)
    return one_line(header), samples, reading, f"{count:,}" if count or matched else ""


def _findings(layout: TableLayout, columns: list[Inspected]) -> Iterator[str]:
    yield from ("", "Rows: those that fill a column that is read, or that an unread one would put in doubt.")
    if any(column.unknown for column in columns):
        yield from ("", "Words that we do not know:")
    for column in columns:
        for text, count, fault in column.unknown[:_WORDS_SHOWN]:
            yield f"  {one_line(column.header)}: '{text[:60]}' ({rows(count)}) {fault}"
        if (more := len(column.unknown) - _WORDS_SHOWN) > 0:
            yield f"  {one_line(column.header)}: and {more:,} more"
    if needs := missing(layout.setup):
        yield from ("", "Missing:", *(f"  {lacking(need)}" for need in needs))
    if layout.problems:
        yield from (
            "",
            "A run would be refused:",
            *(f"  {worded(problem)}" for problem in layout.problems),
        )
