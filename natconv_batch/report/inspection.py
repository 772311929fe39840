"""How a table is read, and what it still needs."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from natconv_batch.catalog.input_columns import AUDIT_COLUMNS
from natconv_batch.errors import one_line
from natconv_batch.files.table import Table
from natconv_batch.frame.job import Job
from natconv_batch.pipeline.single import mending
from natconv_batch.reading.headers.header_words import is_qualified
from natconv_batch.reading.inspection import Inspected, inspected
from natconv_batch.reading.messages import habits_in_words, meaning, name_in, read_as, unit_choices, worded
from natconv_batch.reading.missing_inputs import lacking, missing
from natconv_batch.reading.settings import Habits, Settings
from natconv_batch.reading.table_layout import Understanding, studied, understand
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
        cells = mending(table, lambda: table.scan().head(_ROWS_INSPECTED).collect(engine="streaming"))
        first = understand(tuple(cells.columns), replace(settings, audit=True, results=()), Habits())
        found = studied(first, cells.lazy(), expect_commas=table.expects_decimal_commas)
        self.understanding = replace(found, problems=(*table.problems, *found.problems))
        self.columns, self.doubted = inspected(self.understanding, cells), _doubted(self.understanding, cells)
        self._rows, self._remarks = cells.height, table.remarks()

    def text(self, name: str, width: int) -> str:
        understanding = self.understanding
        extent = f"its first {rows(self._rows)}" if self._rows == _ROWS_INSPECTED else rows(self._rows)
        opening = f"{name}: {extent}", *self._remarks, *habits_in_words(understanding.habits), ""
        lines = (_line(column, understanding, self.doubted[column.header]) for column in self.columns)
        table = as_table(("column", "for example", "is read as", "rows"), lines, ["rows"], width)
        return "\n".join(
            (*map(harmless, opening), table, *map(harmless, _findings(understanding, self.columns)))
        )


def _doubted(understanding: Understanding, cells: pl.DataFrame) -> Counter[str]:
    """How many rows each unread column would put in doubt, once what is missing has been set."""
    settings, setup = understanding.settings, understanding.setup
    stand_ins = [(need.columns[0], need.example) for need in missing(setup)]
    is_audit = not AUDIT_COLUMNS.isdisjoint({*setup.sources, *setup.defaults})
    settings = replace(settings, defaults=(*stand_ins, *settings.defaults), audit=is_audit)
    tally = Tally()
    tally.add(Job(understand(understanding.headers, settings, understanding.habits)).calculator(cells))
    return tally.doubted


def _line(column: Inspected, understanding: Understanding, doubted: int) -> tuple[str, ...]:
    header, source = column.header, column.source
    if source:
        reading, count = f"{read_as(source)}: {meaning(source.column)}", column.filled
    elif header in dict(understanding.skips):
        reading, count = "what to skip", 0
    elif header not in understanding.unread:
        reading, count = "passed by", 0
    else:
        guesses = [name_in(*hint) + unit_choices(hint.units) for hint in column.hints]
        reading, count = "not read", doubted
        if guesses:
            reading += f"; might be {', or '.join(guesses)}"
        elif doubted:
            reading += "; seems to bear on the result"
        elif is_qualified(header):
            reading += "; not an operating value"
        elif column.voids:
            reading += "; might mark rows to skip"
    samples = " | ".join(one_line(sample)[:_SAMPLE_CHARACTERS] for sample in column.samples)
    return one_line(header), samples, reading, f"{count:,}" if count or source else ""


def _findings(understanding: Understanding, columns: list[Inspected]) -> Iterator[str]:
    yield from ("", "Rows: those that fill a column that is read, or that an unread one would put in doubt.")
    if any(column.unknown for column in columns):
        yield from ("", "Words that we do not know:")
    for column in columns:
        for text, count, fault in column.unknown[:_WORDS_SHOWN]:
            yield f"  {one_line(column.header)}: '{text[:60]}' ({rows(count)}) {fault}"
        if (more := len(column.unknown) - _WORDS_SHOWN) > 0:
            yield f"  {one_line(column.header)}: and {more:,} more"
    if needs := missing(understanding.setup):
        yield from ("", "Missing:", *(f"  {lacking(need)}" for need in needs))
    if understanding.problems:
        yield from (
            "",
            "A run would be refused:",
            *(f"  {worded(problem)}" for problem in understanding.problems),
        )
