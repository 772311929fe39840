"""What a row's own text adds to the engine's outcome: a skip, a doubt, or the true cause of an error.

Each splits an outcome into finer ones, so the summary counts the same reasons that the rows give.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import polars as pl
from numpy.typing import NDArray

from natconv_batch.engine.assignment import Assignment
from natconv_batch.engine.kernel_calls import find_rows
from natconv_batch.engine.planner import Outcome
from natconv_batch.errors import for_python, mapping, one_line
from natconv_batch.frame.row_patterns import Kinds
from natconv_batch.notes import Note, Severity
from natconv_batch.reading.cells.name_columns import as_text, casts_to_text, holds_text
from natconv_batch.reading.cells.number_columns import Cells
from natconv_batch.reading.cells.site_words import is_among
from natconv_batch.reading.suspicions import column_guesses
from natconv_batch.reading.suspicions.from_unread_columns import Doubt
from natconv_batch.reading.table_layout import Understanding
from natconv_batch.tracing.table_setup import Source

_QUOTED_CHARACTERS = 60
_TEXT = pl.col("text")


def per_row(by_outcome: pl.Series, spread: pl.Series) -> pl.Series:
    values = by_outcome.to_list()
    if values.count(values[0]) == len(values):
        return by_outcome.new_from_index(0, len(spread))
    return by_outcome[spread]  # a third of the cost of `gather`, which goes through the query engine


class Verdicts:
    """Changes `outcomes` and `outcome_of_row` in place. An outcome may be left with no rows."""

    def __init__(
        self,
        table: pl.DataFrame,
        understanding: Understanding,
        outcomes: list[Outcome],
        outcome_of_row: NDArray[np.uint32],
    ) -> None:
        self._table = table
        self._understanding = understanding
        self._outcomes = outcomes
        self._outcome_of_row = outcome_of_row
        self._quotations: list[tuple[pl.Series, pl.Series]] = []  # rows, and a note for each
        self._quoted: set[Note] = set()
        self._worded: Callable[[str], str] = for_python if understanding.settings.is_python else str

    def _rows_where(self, holds: Callable[[Outcome], object]) -> pl.Series | None:
        wanted = np.array([bool(holds(outcome)) for outcome in self._outcomes])
        rows = find_rows(self._outcome_of_row, wanted) if wanted.any() else ()
        return pl.Series(rows, dtype=pl.UInt32) if len(rows) else None

    def _amend(self, rows: pl.Series, amended: Callable[[Outcome], Outcome]) -> None:
        at = rows.to_numpy()
        before = self._outcome_of_row[at]
        after = np.zeros(len(self._outcomes), np.uint32)
        for outcome in np.flatnonzero(np.bincount(before)):
            after[outcome] = len(self._outcomes)
            self._outcomes.append(amended(self._outcomes[outcome]))
        self._outcome_of_row[at] = after[before]

    def skip(self) -> None:
        for header, words in reversed(self._understanding.skips):
            cells = as_text(self._table[header]).to_frame("text")
            for word in words:
                note = Note(f"{one_line(header)} is {word.upper() or 'empty'}", Severity.REMARK)
                rows = cells.select(is_among(_TEXT, [word])).to_series().arg_true()
                self._amend(rows, partial(_skipped, note))

    def doubt(self, kind_of_row: NDArray[np.uint32], assignment: Assignment) -> None:
        for doubt in self._understanding.doubts:
            column = self._table.get_column(doubt.header, default=None)
            if column is not None and (holds_text if doubt.by_words_alone else casts_to_text)(column.dtype):
                for premise, kinds in assignment.resting_on(doubt.premises).items():
                    is_open = np.array(
                        [bool(o.numbers) and doubt.header not in o.doubted for o in self._outcomes]
                    )
                    rows = pl.Series(
                        np.flatnonzero(kinds[kind_of_row] & is_open[self._outcome_of_row]), dtype=pl.UInt32
                    )
                    self._doubt(doubt, premise, rows, column.alias("text")[rows])

    def _doubt(self, doubt: Doubt, premise: str, rows: pl.Series, cells: pl.Series) -> None:
        speaks = cells.to_frame().select(doubt.sign(_TEXT.cast(pl.String)).fill_null(False)).to_series()
        if not speaks.any():
            return
        rows, cells = rows.filter(speaks), cells.filter(speaks)
        if doubt.guess:
            fits = column_guesses.fits(cells, doubt.guess).fill_null(False)
            self._amend(rows.filter(fits), partial(_doubted, doubt.header, doubt.note(premise, fits=True)))
            rows = rows.filter(~fits)
        if len(rows) and not doubt.only_if_fitting:
            self._amend(rows, partial(_doubted, doubt.header, doubt.note(premise, fits=False)))

    def blame(self, cells: dict[str, Cells], kinds: Kinds) -> None:
        """Where a cell's own text is at fault, that is the reason, and the row's note quotes it."""
        for note in dict.fromkeys(
            note for outcome in self._outcomes for note in outcome.notes if note.column
        ):
            name = str(note.column)
            source = self._understanding.setup.sources.get(name)
            if source is None or (name in cells and cells[name].faults is None):
                continue
            if (rows := self._rows_where(lambda outcome: note in outcome.notes)) is None:  # noqa: B023
                continue
            if name in cells and (every_fault := cells[name].faults) is not None:
                faults = every_fault[rows]
                rows, faults = rows.filter(faults.is_not_null()), faults.drop_nulls()
                for fault in faults.unique():
                    reason = note._replace(text=f"{one_line(source.header)} {fault}")
                    self._quoted.add(reason)
                    self._amend(rows.filter(faults == fault), partial(_reworded, note, reason))
            else:
                spelt = as_text(kinds.names(self._table, name)[rows])
                complaints = _complaints(source, spelt.unique(maintain_order=True), kinds)
                faults = spelt.replace_strict({text: self._worded(why) for text, why in complaints.items()})
                self._quoted.add(note)
            text = as_text(self._table[source.header].alias("")[rows]).str.head(_QUOTED_CHARACTERS)
            self._quotations.append((rows, f"{one_line(source.header)}: '" + text + "' " + faults))

    def notes(self, spread: pl.Series) -> pl.Series:
        texts = (
            "; ".join(self._worded(note.text) for note in outcome.notes if note not in self._quoted) or None
            for outcome in self._outcomes
        )
        notes = pl.Series("calc_note", texts, pl.String)
        if not self._quotations:
            return per_row(notes, spread)
        # One look-up for all the rows: writing into a column of text would copy the whole of it.
        note_of_row = self._outcome_of_row.copy()
        for rows, quotation in reversed(self._quotations):
            at = rows.to_numpy()
            rest = notes[pl.Series(note_of_row[at])]
            note_of_row[at] = np.arange(len(notes), len(notes) + len(at))
            notes.append(quotation + ("; " + rest).fill_null("") if rest.count() else quotation)
        return notes.rechunk()[pl.Series(note_of_row)]


def _skipped(note: Note, _: Outcome) -> Outcome:
    return Outcome("skipped", (note,), {}, frozenset())


def _doubted(header: str, text: str, outcome: Outcome) -> Outcome:
    note = Note(text, Severity.WARNING)
    at = len(outcome.doubted)  # ahead of the lesser warnings
    notes = (*outcome.notes[:at], note, *outcome.notes[at:])
    return outcome._replace(status="warning", notes=notes, doubted=(*outcome.doubted, header))


def _reworded(old: Note, new: Note, outcome: Outcome) -> Outcome:
    return outcome._replace(notes=tuple(new if note == old else note for note in outcome.notes))


def _complaints(source: Source, texts: Sequence[str] | pl.Series, kinds: Kinds) -> dict[str, str]:
    if source.vague and source.column.name == "fluid":
        mend = f"if it is the contents, use {mapping(source.header)}"
        return dict.fromkeys(texts, f"is not a known name for the fluid around the item; {mend}")
    return kinds.vocabularies[source.column.name].complaints(texts, kinds.complaints[source.column.name])
