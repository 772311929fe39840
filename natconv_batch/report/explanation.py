"""Find one row of a table, and work it as a textbook would."""

from dataclasses import replace

import polars as pl

from natconv_batch.catalog.input_columns import AUDIT_COLUMNS
from natconv_batch.catalog.results import ADDITIONS
from natconv_batch.errors import InputError
from natconv_batch.files.table import SweptTable, Table
from natconv_batch.frame.job import Job
from natconv_batch.pipeline.observed import observed_results
from natconv_batch.pipeline.options import Options
from natconv_batch.pipeline.single import settled
from natconv_batch.reading.table_layout import layout_of
from natconv_batch.report.worked_example import working
from natconv_batch.text import harmless


def for_reading(options: Options) -> Options:
    """With every result. Nothing is written, so no name of a result may clash with a column."""
    on_request = [r for group in ADDITIONS if not (group.inputs or group.option) for r in group.results]
    results = tuple(f"+{result.stem}" for result in on_request)
    return replace(options, settings=replace(options.settings, prefix="\0", audit=True, results=results))


def explanation(table: Table, options: Options, number: int) -> str:
    lines: list[str] = []
    table = SweptTable(table, options.settings)

    def attempt(job: Job) -> None:
        rows = table.scan()
        row = rows.slice(max(number - 1, 0), 1).collect(engine="streaming")
        if number < 1 or not row.height:
            count = rows.select(pl.len()).collect(engine="streaming").item()
            raise InputError(f"it has no data row {number}; --row runs from 1 to {count:,}")
        if not AUDIT_COLUMNS & {*job.setup.matches, *job.setup.defaults}:
            plain = replace(options, settings=replace(job.settings, audit=False))
            layout = layout_of(tuple(row.columns), plain.settings, job.layout.conventions)
            job = Job(layout, observed_results(plain))
        label = row.select(job.label(row.schema)).item()
        lines[:] = [f"Row {number}{f': {label}' if label else ''}", "", *working(job, row)]

    # One row cannot show whether the rest of the table uses decimal commas.
    settled(table, options, attempt, study_first=True)
    return "\n".join(map(harmless, lines))
