"""A header of several rows as one: "Insul." over "Thk (in)" is "Insul. Thk (in)"."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from natconv_batch.errors import one_line
from natconv_batch.reading.headers.header_words import QUALIFIERS, cuts, word_set
from natconv_batch.reading.headers.recognition import recognise, word_sets
from natconv_batch.reading.headers.user_map import PASSED_BY, Mapped, is_called, our_name
from natconv_batch.tracing.table_setup import ColumnMatch

# A name of these words alone leans on the one above it.
_PARTIAL = QUALIFIERS | word_set(
    "temp pressure thickness type material code class spec purpose conductivity k diameter od id "
    "finish operating ambient surface inlet outlet"
)
_DATA = re.compile(r"[\W_]*(?:dn|nps)?\s*\d(?!(?:st|nd) )|.*:\s*$", re.IGNORECASE | re.DOTALL)


class Merge(NamedTuple):
    """A range of cells, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


def meaning(header: str, mapped: Mapped) -> ColumnMatch | None:
    for theirs, name in mapped:
        if is_called(header, theirs):
            meant = None if name in PASSED_BY else our_name(name)
            return meant and ColumnMatch(meant[0], header, None)
    return recognise(header) if len(header) < 200 else None


def could_be_header(row: Sequence[str]) -> bool:
    """It holds no number, and no label of a title block."""
    return any(cell.strip() for cell in row) and not any(map(_DATA.match, row))


def _name_words(cell: str) -> frozenset[str]:
    first = cuts(cell)[0]
    return first.words if first.is_set_off else cuts(cell)[-1].words


def _is_topic(label: str) -> bool:
    """Whether a label is made of our words, and so changes what stands under it."""
    words = _name_words(label) - {"pipe", "line"}
    return bool(words) and words <= QUALIFIERS.union(*word_sets())


def _groups(upper: Sequence[str], lower: Sequence[str], spans: Sequence[Merge]) -> list[str]:
    """The label over each column. With no merges, one runs on over the partial names to its right."""
    groups = [label.strip() for label in upper]
    for span in spans:
        if span.left < len(groups):
            for at in range(span.left, min(span.right + 1, len(groups))):
                groups[at] = groups[span.left]
    for at in range(1, 0 if spans else len(groups)):
        if (
            not groups[at]
            and lower[at - 1].strip()
            and lower[at].strip()
            and _name_words(lower[at]) <= _PARTIAL
        ):
            groups[at] = groups[at - 1]
    return groups


def joined(
    upper: Sequence[str], lower: Sequence[str], spans: Sequence[Merge], mapped: Mapped, *, lower_leads: bool
) -> list[str]:
    """The leading row's names stay wherever the other row adds nothing, or the user maps them."""
    width = max(len(upper), len(lower))
    upper, lower = ([*row, *[""] * (width - len(row))] for row in (upper, lower))
    leading, counts = lower if lower_leads else upper, Counter(lower)
    told = [theirs for theirs, _ in mapped]

    def name(at: int, group: str) -> str:
        own = lower[at]
        if not own.strip() or not group or group == own.strip():
            return own if own.strip() else upper[at]
        both = f"{one_line(group)} {one_line(own)}"
        if any(is_called(both, theirs) for theirs in told):
            return both
        given = f"{own}_{at + 1}" if lower_leads and own in lower[:at] else leading[at]
        if given.strip() and any(is_called(given, theirs) for theirs in told):
            return given
        alone, together = recognise(own), recognise(both)
        if alone and together and (alone.column, alone.unit) == (together.column, together.unit):
            return own if lower_leads and counts[own] == 1 else both
        matters = (
            together or counts[own] > 1 or (_is_topic(group) and (alone or _name_words(own) <= _PARTIAL))
        )
        return both if matters or not (alone or lower_leads) else own

    return [name(at, group) for at, group in enumerate(_groups(upper, lower, spans))]
