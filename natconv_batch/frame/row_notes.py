"""What a row's own text adds to the engine's outcome: a skip, a suspicion, or the true cause of an error.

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
from natconv_batch.frame.per_row import per_row, texts_per_row
from natconv_batch.frame.row_patterns import RowPatterns
from natconv_batch.model.inputs.plausibility import TAKEN_AS_BARE
from natconv_batch.notes import Note, Severity
from natconv_batch.reading.cells.few_texts import numbered_if_long
from natconv_batch.reading.cells.name_columns import as_text, casts_to_text, holds_text
from natconv_batch.reading.cells.number_columns import Cells
from natconv_batch.reading.cells.site_words import first_filled, is_among
from natconv_batch.reading.suspicions import column_guesses
from natconv_batch.reading.suspicions.from_unread_columns import Suspicion
from natconv_batch.reading.table_layout import TableLayout
from natconv_batch.tracing.table_setup import ColumnMatch

_QUOTED_CHARACTERS = 60
_TEXT = pl.col("text")


class RowNotes:
    """Changes `outcomes` and `outcome_of_row` in place. An outcome may be left with no rows."""

    def __init__(
        self,
        table: pl.DataFrame,
        layout: TableLayout,
        outcomes: list[Outcome],
        outcome_of_row: NDArray[np.uint32],
    ) -> None:
        self._table = table
        self._layout = layout
        self._outcomes = outcomes
        self._outcome_of_row = outcome_of_row
        self._quotations: list[tuple[pl.Series, pl.Series]] = []  # rows, and a note for each
        self._quoted: set[Note] = set()
        self._worded: Callable[[str], str] = for_python if layout.settings.is_python else str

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

    def mark(self) -> None:
        """What the site's rules found: a cell that fits no pattern, a key with no match, a struck-out row."""
        order = ("error", "warning", "skipped")
        for mark in sorted(
            (m for m in self._layout.marks if m.role in order), key=lambda m: order.index(m.role)
        ):
            texts = as_text(self._table[mark.header])
            for text in filter(None, texts.unique()) if texts.count() else ():
                self._amend((texts == text).arg_true(), partial(_marked, mark.role, text))

    def skip(self) -> None:
        for header, words in reversed(self._layout.skips):
            cells = as_text(self._table[header]).to_frame("text")
            for word in words:
                note = Note(f"{one_line(header)} is {word.upper() or 'empty'}", Severity.REMARK)
                rows = cells.select(is_among(_TEXT, [word])).to_series().arg_true()
                self._amend(rows, partial(_skipped, note))

    def suspect(self, pattern_of_row: NDArray[np.uint32], assignment: Assignment) -> None:
        for suspicion in self._layout.suspicions:
            column = self._table.get_column(suspicion.header, default=None)
            if column is not None and (holds_text if suspicion.by_words_alone else casts_to_text)(
                column.dtype
            ):
                for assumption, patterns in assignment.resting_on(suspicion.assumptions).items():
                    is_open = np.array(
                        [bool(o.numbers) and suspicion.header not in o.suspected for o in self._outcomes]
                    )
                    rows = pl.Series(
                        np.flatnonzero(patterns[pattern_of_row] & is_open[self._outcome_of_row]),
                        dtype=pl.UInt32,
                    )
                    self._suspect(suspicion, assumption, rows, column.alias("text")[rows])

    def _suspect(self, suspicion: Suspicion, assumption: str, rows: pl.Series, cells: pl.Series) -> None:
        few = numbered_if_long(cells)
        tested = (few.texts if few else cells).to_frame()
        speaks = tested.select(suspicion.cell_test(_TEXT.cast(pl.String)).fill_null(False)).to_series()
        if not speaks.any():
            return
        speaks = few.for_each_row(speaks) if few else speaks
        rows, cells = rows.filter(speaks), cells.filter(speaks)
        if suspicion.guess:
            fits = column_guesses.fits(cells, suspicion.guess).fill_null(False)
            self._amend(
                rows.filter(fits),
                partial(_suspected, suspicion.header, suspicion.note(assumption, fits=True)),
            )
            rows = rows.filter(~fits)
        if len(rows) and not suspicion.only_if_fitting:
            self._amend(rows, partial(_suspected, suspicion.header, suspicion.note(assumption, fits=False)))

    def blame(self, cells: dict[str, Cells], patterns: RowPatterns) -> None:
        """Where a cell's own text is at fault, that is the reason, and the row's note quotes it."""
        for note in dict.fromkeys(
            note for outcome in self._outcomes for note in outcome.notes if note.column
        ):
            name = str(note.column)
            matched = self._layout.setup.matches.get(name)
            if matched is None or (name in cells and cells[name].faults is None):
                continue
            if (rows := self._rows_where(lambda outcome: note in outcome.notes)) is None:  # noqa: B023
                continue
            if name in cells and (every_fault := cells[name].faults) is not None:
                faults = every_fault[rows]
                rows, faults = rows.filter(faults.is_not_null()), faults.drop_nulls()
                for fault in faults.unique():
                    reason = note._replace(text=f"{one_line(matched.header)} {fault}")
                    self._quoted.add(reason)
                    self._amend(rows.filter(faults == fault), partial(_reworded, note, reason))
            else:
                spelt = as_text(patterns.names(self._table, name)[rows])
                complaints = _complaints(matched, spelt.unique(maintain_order=True), patterns)
                faults = spelt.replace_strict({text: self._worded(why) for text, why in complaints.items()})
                self._quoted.add(note)
            text = as_text(first_filled(self._table, matched, in_our_words=False).alias("")[rows]).str.head(
                _QUOTED_CHARACTERS
            )
            self._quotations.append((rows, f"{one_line(matched.header)}: '" + text + "' " + faults))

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
        return texts_per_row(notes, note_of_row)


def _marked(status: str, text: str, outcome: Outcome) -> Outcome:
    if status == "skipped":
        return _skipped(Note(text, Severity.REMARK), outcome)
    if status == "error":
        return Outcome("error", (Note(text, Severity.FAILURE),), {}, frozenset())
    status = "warning" if outcome.status == "ok" else outcome.status
    return outcome._replace(status=status, notes=(Note(text, Severity.WARNING), *outcome.notes))


def _skipped(note: Note, _: Outcome) -> Outcome:
    return Outcome("skipped", (note,), {}, frozenset())


def _suspected(header: str, text: str, outcome: Outcome) -> Outcome:
    note = Note(text, Severity.WARNING)
    at = len(outcome.suspected)  # ahead of the lesser warnings
    lesser = outcome.notes[at:]
    if "taken as bare" in text:  # it names the column, so the general warning would only mislead
        lesser = tuple(other for other in lesser if other.text != TAKEN_AS_BARE)
    notes = (*outcome.notes[:at], note, *lesser)
    return outcome._replace(status="warning", notes=notes, suspected=(*outcome.suspected, header))


def _reworded(old: Note, new: Note, outcome: Outcome) -> Outcome:
    return outcome._replace(notes=tuple(new if note == old else note for note in outcome.notes))


def _complaints(
    matched: ColumnMatch, texts: Sequence[str] | pl.Series, patterns: RowPatterns
) -> dict[str, str]:
    if matched.vague and matched.column.name == "fluid":
        fix = f"if it is the contents, use {mapping(matched.header)}"
        return dict.fromkeys(texts, f"is not a known name for the fluid around the item; {fix}")
    return patterns.vocabularies[matched.column.name].complaints(
        texts, patterns.complaints[matched.column.name]
    )
