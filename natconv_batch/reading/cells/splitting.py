"""Patterns that take fields out of a cell, such as `{}-{pipe_size}-{}` or `{diameter_mm}×{height_mm}`."""

import re
from collections.abc import Iterable, Sequence

import polars as pl

from natconv_batch.reading.cells.name_columns import EMPTY

_FIELD = re.compile(r"\{([^{}]*)\}")
_LONGEST = 300
_TIMES, _DASHES = "x×*", "-–—‐"
_FRACTIONAL_SIZE = r"(?:[1-4][- ])?[0-9]/[0-9]{1,2}"


def fields_of(patterns: Iterable[str]) -> list[str]:
    names = (name.strip() for pattern in patterns for name in _FIELD.findall(pattern))
    return list(dict.fromkeys(filter(None, names)))


def fault_in(pattern: str) -> str | None:
    """What is wrong with a pattern, to follow its quotation."""
    names, literals = _FIELD.findall(pattern), _FIELD.split(pattern)[::2]
    if len(pattern) > _LONGEST:
        return f"is longer than {_LONGEST} characters"
    if any(brace in text for text in literals for brace in "{}"):
        return "has a brace that is not closed"
    if "" in literals[1:-1]:
        return "has two fields with nothing between them"
    if len(fields_of([pattern])) < sum(bool(name.strip()) for name in names):
        return "names a field twice"
    return None


def _any_of(characters: Iterable[str], *, negated: bool = False) -> str:
    return f"[{'^' if negated else ''}{''.join(f'{chr(92)}x{{{ord(one):x}}}' for one in characters)}]"


def _alike(literal: str) -> list[str]:
    """Each character of a literal, with the others that people type for it."""
    if len(text := literal.strip().lower()) == 1 and text in _TIMES:
        return [_TIMES]
    return [_DASHES if one in _DASHES else one for one in text if not one.isspace()]


def _regex(pattern: str) -> str:
    """Case and the spaces around a field do not matter. A group is numbered by its field's position."""
    parts = _FIELD.split(pattern.strip())
    between = parts[2:-1:2]
    separators = {
        one
        for text in between
        for some in _alike(text)
        if some == _TIMES or not some.isalnum()
        for one in some
    }
    separators |= {" "} if any(text.isspace() for text in between) else set()
    inside = _any_of(sorted(separators), negated=True) if separators else "."
    pieces = []
    for at, part in enumerate(parts):
        if at % 2:
            repeat = "+?" if part.strip() else "*?"
            pieces.append(f"(?P<f{at // 2}>{inside}{repeat}|{_FRACTIONAL_SIZE}{inside}*?)")
        else:
            pieces.append(r"\s+" if part.isspace() else r"\s*".join(map(_any_of, _alike(part))))
    return r"(?is)^\s*" + r"\s*".join(pieces) + r"\s*$"


def split_cells(text: pl.Series, patterns: Sequence[str]) -> tuple[list[pl.Series], pl.Series]:
    """Each field by the first pattern that fits, and whether a filled cell fits none."""
    text = text.alias("")
    fields = {name: text.clear(len(text)) for name in fields_of(patterns)}
    is_left = ~text.str.strip_chars().str.to_lowercase().str.contains(f"^(?:{EMPTY})$").fill_null(True)
    for pattern in patterns:
        regex = _regex(pattern)
        fits = is_left & text.str.contains(regex).fill_null(False)
        if fields_of([pattern]) and fits.any():
            groups = text.str.extract_groups(regex).struct
            for at, name in enumerate(_FIELD.findall(pattern)):
                if name := name.strip():
                    fields[name] = groups.field(f"f{at}").zip_with(fits, fields[name])
        is_left &= ~fits
    return [cells.alias(name) for name, cells in fields.items()], is_left
