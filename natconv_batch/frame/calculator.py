"""Run a model over one batch of rows."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from natconv_batch.catalog.results import STATUSES
from natconv_batch.engine import kernel_calls
from natconv_batch.engine.assignment import Assignment
from natconv_batch.engine.planner import Model, Outcome, Outputs, Planner
from natconv_batch.frame.per_row import per_row
from natconv_batch.frame.row_notes import RowNotes
from natconv_batch.frame.row_patterns import RowPatterns
from natconv_batch.reading.cells.buffers import Buffers, buffers_of
from natconv_batch.reading.cells.number_columns import Cells
from natconv_batch.reading.table_layout import TableLayout


class Batch(NamedTuple):
    table: pl.DataFrame
    columns: dict[str, pl.Series]  # the results
    outcomes: list[Outcome]
    outcome_of_row: pl.Series  # positions in `outcomes`
    pattern_of_row: NDArray[np.uint32]
    assignment: Assignment | None  # None if there are no rows

    @property
    def results(self) -> pl.DataFrame:
        return pl.DataFrame(list(self.columns.values()))


class Calculator:
    """Safe to call from many threads. It keeps only its plans between batches."""

    def __init__(
        self, model: Model, layout: TableLayout, outputs: Outputs, *, with_notes: bool = True
    ) -> None:
        self._with_notes = with_notes
        self._layout = layout
        self._outputs = outputs
        self._texts = {
            name: pl.Boolean() if isinstance(names[0], bool) else pl.Enum(map(str, names))
            for name, names in (outputs.texts | {"calc_status": STATUSES}).items()
        }
        # Making an Enum series from Python strings costs more than a thousand rows of physics.
        self._enum_series = lru_cache(256)(lambda name, texts: pl.Series(name, texts, self._texts[name]))
        self.schema: dict[str, pl.DataType] = {
            **dict.fromkeys(outputs.numbers, pl.Float64()),
            **self._texts,
            "calc_note": pl.String(),
        }
        setup = layout.setup
        self._numeric = tuple(name for name, matched in setup.matches.items() if matched.column.quantity)
        self.planner = Planner(model, setup, self._numeric, outputs)
        self._patterns = RowPatterns(setup, self.planner)

    def _read(self, table: pl.DataFrame) -> tuple[dict[str, Cells], list[Buffers]]:
        cells = {name: self._layout.computable(table, name) for name in self._numeric}
        return cells, [buffers_of(column.values, 8) for column in cells.values()]

    def prepare(self, sample: pl.DataFrame) -> None:
        """Plan for these rows together. A stream's first batches are small, and would each need plans."""
        if sample.height:
            self._patterns.assign(sample, *self._read(sample))

    def __call__(self, table: pl.DataFrame, rows_ahead: int = 0) -> Batch:
        """`rows_ahead` is how many like these are known to be coming, these included."""
        if not table.height:
            return Batch(
                table,
                pl.DataFrame(schema=self.schema).to_dict(),
                [],
                pl.Series(dtype=pl.UInt32),
                np.empty(0, np.uint32),
                None,
            )
        cells, columns = self._read(table)
        patterns, assignment = self._patterns.assign(table, cells, columns)
        common = assignment.expect(patterns, max(rows_ahead / table.height, 1))
        copies, inputs = assignment.copies(), list(cells.values())
        fresh = iter(kernel_calls.empty_columns(len(self._outputs.numbers) - len(copies), table.height))
        outputs = [None if at in copies else next(fresh) for at in range(len(self._outputs.numbers))]
        lanes, addresses = assignment.lanes, [column.values for column in columns]
        outcome_of_row, outcomes = (
            kernel_calls.run_programs(patterns, lanes, addresses, outputs)
            if common is None
            else kernel_calls.run_around_rare_rows(patterns, lanes, common, addresses, outputs)
        )
        numbers = {
            name: inputs[copies[at]].values.alias(name) if output is None else pl.Series(name, output)
            for at, (name, output) in enumerate(zip(self._outputs.numbers, outputs, strict=True))
        }
        row_notes = RowNotes(table, self._layout, outcomes, outcome_of_row)
        row_notes.mark()
        row_notes.skip()
        row_notes.suspect(patterns, assignment)
        row_notes.blame(cells, self._patterns)
        spread = pl.Series(outcome_of_row)

        results = _with_nulls(numbers, outcomes, spread)
        for name in self._texts:
            texts = tuple(o.status if name == "calc_status" else o.texts.get(name) for o in outcomes)
            results[name] = per_row(self._enum_series(name, texts), spread)
        if self._with_notes:
            results["calc_note"] = row_notes.notes(spread)
        return Batch(table, results, outcomes, spread, patterns, assignment)


def _with_nulls(
    columns: dict[str, pl.Series], outcomes: list[Outcome], spread: pl.Series
) -> dict[str, pl.Series]:
    everywhere = frozenset.intersection(*(outcome.numbers for outcome in outcomes))
    masks: dict[tuple[bool, ...], pl.Series] = {}
    masked = []
    for name in columns.keys() - everywhere:
        valid = tuple(name in outcome.numbers for outcome in outcomes)
        if valid not in masks:
            masks[valid] = per_row(pl.Series(valid), spread)
        masked.append(pl.when(masks[valid]).then(columns[name]).alias(name))
    return columns | pl.select(masked).to_dict() if masked else columns
