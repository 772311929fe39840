"""A table's layout beside its cells: what `natconv inspect` shows."""

from dataclasses import replace
from typing import NamedTuple

import polars as pl

from natconv_batch.catalog import coolprop
from natconv_batch.reading.cells.name_columns import EMPTY, as_shown, as_text, vocabulary_of
from natconv_batch.reading.cells.site_words import translated
from natconv_batch.reading.map_suggestions import Hint, hints_of, one_for_each_input, void_words
from natconv_batch.reading.table_layout import TableLayout
from natconv_batch.tracing.table_setup import UNKNOWN, ColumnMatch

_SAMPLES = 4
_ROWS_SAMPLED = 5_000


class UnknownWord(NamedTuple):
    text: str
    rows: int
    fault: str


class Inspected(NamedTuple):
    header: str
    samples: list[str]
    filled: int  # rows that are not skipped
    matched: ColumnMatch | None
    hints: list[Hint]
    unknown: list[UnknownWord]  # the commonest first
    voids: list[str]  # words that seem to void a row


def inspected(layout: TableLayout, table: pl.DataFrame) -> list[Inspected]:
    matches = {one.header: one for matched in layout.setup.columns for one in (matched, *matched.fallbacks)}
    table, found = layout.unskipped(table.lazy()).collect(), []
    for header in (*layout.kept, *(added.header for added in layout.settings.added if added.role == "input")):
        text = as_text(table[header].alias(""))
        is_filled = ~text.str.strip_chars().str.to_lowercase().str.contains(f"^(?:{EMPTY})$")
        filled = table[header].alias("").filter(is_filled)
        first = as_shown(filled.head(_ROWS_SAMPLED))
        matched, is_unread = matches.get(header), header in layout.unread
        found.append(
            Inspected(
                header,
                first.unique(maintain_order=True).head(_SAMPLES).to_list(),
                len(filled),
                matched,
                hints_of(layout, header, first) if is_unread else [],
                _unknown(layout, table, matched) if matched else [],
                void_words(header, first) if is_unread else [],
            )
        )
    hints = one_for_each_input({column.header: column.hints for column in found})
    return [column._replace(hints=hints[column.header]) for column in found]


def _unknown(layout: TableLayout, table: pl.DataFrame, matched: ColumnMatch) -> list[UnknownWord]:
    name, text = matched.column.name, as_text(table[matched.header].alias(""))
    if matched.column.quantity:
        alone = replace(
            layout,
            setup=replace(
                layout.setup, matches=layout.setup.matches | {name: matched._replace(fallbacks=())}
            ),
        )
        faults = alone.cells(table, name).faults
    else:
        vocabulary = vocabulary_of(name, layout.setup.materials)
        ours = as_text(translated(text, matched))
        words = [
            word
            for word in ours.drop_nulls().unique(maintain_order=True)
            if vocabulary.answer(word) == UNKNOWN
        ]
        words = [word for word in words if name != "fluid" or not coolprop.proper_name(word)]
        faults = ours.replace_strict(vocabulary.complaints(words, {}), default=None, return_dtype=pl.String)
    if faults is None:
        return []
    cells = pl.DataFrame({"text": text.str.strip_chars(), "fault": faults}).drop_nulls()
    counts = cells.group_by("text").agg(pl.len(), pl.col("fault").first())
    return [UnknownWord(*row) for row in counts.sort("len", "text", descending=[True, False]).iter_rows()]
