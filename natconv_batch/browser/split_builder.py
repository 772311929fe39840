"""Make a pattern for [split] from one cell, and what the user says that each of its parts is."""

import re
from collections.abc import Sequence

from natconv_batch.errors import InputError
from natconv_batch.reading.cells.number_columns import LOOKED_UP
from natconv_batch.reading.headers.recognition import NAMES

MOST_PARTS = 10
# The first of these that the cell holds is its separator. A dash in a size such as 1-1/2" is none.
_SEPARATORS = (
    r"(?<=[\d\"”m])\s*[x×X*]\s*(?=\d)",
    r"-(?!(?<=\b[1-4]-)\d/\d)",
    r"[_;|]",
    r"(?<!\d)/|/(?!\d)",
    r"\s+",
)
_CODE_AND_NUMBER = re.compile(r"([^\W\d_]+)\d[\d.,]*")


def _pieces(cell: str) -> list[str]:
    """The parts, with the separators between them."""
    for separator in _SEPARATORS:
        if len(pieces := re.split(f"({separator})", cell.strip())) > 1:
            return pieces
    return [cell.strip()]


def parts_of(cell: str) -> list[str]:
    return _pieces(cell)[::2]


def likely_fields(parts: Sequence[str], patterns: Sequence[str]) -> list[str]:
    """As in the first pattern. A code in place of its number must be just so, or any other code would fit."""
    fields = re.findall(r"\{([^{}]*)\}", patterns[0]) if patterns else []
    if len(fields) != len(parts):
        return [""] * len(parts)
    pairs = zip(fields, parts, strict=True)
    return [field if not field or re.search(r"\d", part) else "=" for field, part in pairs]


def pattern_for(cell: str, fields: Sequence[str]) -> str:
    """`fields` has one of our names for each part: empty to pass it over, or "=" if it must be just so."""
    if not any(fields):
        raise InputError("say what at least one part of the cell is")
    pieces = _pieces(cell)
    for at, field in enumerate(fields):
        column, coded = NAMES.get(field, [None])[0], _CODE_AND_NUMBER.fullmatch(pieces[2 * at])
        is_number = column and column.quantity and column.name not in LOOKED_UP
        if field != "=":
            pieces[2 * at] = f"{coded[1] if coded and is_number else ''}{{{field}}}"
    return "".join(pieces)
