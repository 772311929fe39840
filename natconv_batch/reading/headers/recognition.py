"""What a header says of itself. Nothing is matched by likeness: that only earns a guess."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache

from natconv_batch.catalog import units
from natconv_batch.catalog.column_types import Column
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.catalog.units import Unit
from natconv_batch.reading.headers.header_words import (
    QUALIFIERS,
    Cut,
    all_words,
    cuts,
    expanded,
    is_qualified,
)
from natconv_batch.tracing.table_setup import ColumnMatch

NAMES: dict[str, tuple[Column, Unit | None]] = {
    unit.name_for(column.stem) if unit else column.stem: (column, unit)
    for column in COLUMNS.values()
    for unit in (column.quantity.units if column.quantity else [None])
}
STEMS = {column.stem: column for column in COLUMNS.values()}
BRACKETED = re.compile(r"(.*?)\s*[(\[{](.*)[)\]}]\s*", re.DOTALL)

# Alone, each of these is often something else in a plant list, so none is known by a short form.
_VAGUE = frozenset(("type", "fluid", "pressure", "power", "method", "velocity", "spacing", "hours"))
_NEED_A_UNIT = frozenset(("id", "price", "cost"))
# The word that a unit can stand for: "Operating (°C)", "Insul. (mm)".
_IMPLIED = {"temp": units.TEMPERATURE, "thickness": units.LENGTH, "pressure": units.STEAM_PRESSURE}
_SMALL_CHANGE = re.compile(r"(?:p|c|ct|¢|cents?|pence)\s*(?:/|per)", re.IGNORECASE)


def _spelt(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header.replace("º", "°")))
    words = re.findall(r"[^\W_]+|[%\"'′”’]", spaced.lower())
    return ["temp" if word == "temperature" else word for word in words]


def _wordings(column: Column) -> list[str]:
    return [column.stem, *filter(None, column.synonyms.split(","))]


@cache
def _spellings() -> dict[str, tuple[Column, Unit | None]]:
    """Stems and synonyms without their spacing. A few imply a unit."""
    known: dict[str, tuple[Column, Unit | None]] = {
        "".join(_spelt(wording)): (column, None)
        for column in COLUMNS.values()
        if not column.loosely_matched
        for wording in _wordings(column)
    }
    return known | {"nps": NAMES["pipe_size_nps"], "dn": NAMES["pipe_size_dn"]}


@cache
def word_sets() -> dict[frozenset[str], Column]:
    known: dict[frozenset[str], Column] = {}
    for column in COLUMNS.values():
        for words in (*map(all_words, _wordings(column)), *expanded(column.phrases.split(","))):
            if words and not words <= _VAGUE:
                known.setdefault(words, column)
    return known


def _unit(column: Column, words: Sequence[str]) -> Unit | None:
    assert column.quantity
    unit = column.quantity.unit("".join(words)) or (
        column.quantity.unit("".join(words[1:])) if words[:1] == ["in"] and words[1:] else None
    )
    return None if words and (column.quantity is units.PRICE or (unit and unit.loosely_matched)) else unit


def _by_spelling(header: str) -> ColumnMatch | None:
    words = _spelt(header)
    for length in range(min(len(words), 8), 0, -1):
        wording, rest = "".join(words[:length]), words[length:]
        column, implied = _spellings().get(wording, (None, None))
        if column and rest and column.quantity is None:  # "Insulation [mm]"
            column = STEMS.get(f"{column.stem}_thickness")
        if column is None or (rest and column.quantity is units.EMISSION):
            continue
        unit = (implied or _unit(column, rest)) if column.quantity else None
        if not rest or (column.quantity and _unit(column, rest)):
            return ColumnMatch(
                column, header, unit, exact=False, vague=wording in _VAGUE and not _is_yearly(rest)
            )
    return None


def _is_yearly(unit: list[str]) -> bool:
    return not {"yr", "year", "y", "a"}.isdisjoint(unit[1:])


def _in_unknown_unit(header: str) -> ColumnMatch | None:
    """ "Wind [knots]" is plainly ours, and must not pass by for want of a unit that we know."""
    if (bracketed := BRACKETED.fullmatch(header)) and not is_qualified(header):
        wording = "".join(_spelt(bracketed[1]))
        column, _ = _spellings().get(wording, (None, None))
        if column and column.quantity and column.quantity.needs_unit:
            return ColumnMatch(column, header, None, exact=False, vague=wording in _VAGUE)
    return None


def _meant_by(cut: Cut) -> tuple[Column, Unit | None] | None:
    column = word_sets().get(cut.words)
    if cut.words & _NEED_A_UNIT and not units.squash(cut.unit) and column is not COLUMNS["install_cost"]:
        return None
    if column and not cut.unit:
        return column, column.quantity.unit("") if column.quantity else None
    if column and column.quantity and (unit := column.quantity.unit(cut.unit)):
        # Beside costs in pounds, a price in pence would put every payback out a hundredfold.
        return None if _SMALL_CHANGE.match(cut.unit) else (column, unit)
    if units.squash(cut.unit) in ("nps", "dn") and cut.words <= {
        "pipe",
        "line",
        "nominal",
        "diameter",
        "size",
    }:
        return NAMES[f"pipe_size_{units.squash(cut.unit)}"] if cut.words else None
    if column is COLUMNS["hours_per_year"] or cut.words == {"hours"}:
        unit = units.HOURS.unit(cut.unit.lower().removeprefix("per"))
        return (COLUMNS["hours_per_year"], unit) if unit and unit.suffix else None
    for word, quantity in _IMPLIED.items():
        column, unit = word_sets().get(cut.words | {word}), quantity.unit(cut.unit)
        if column and unit and column.quantity is quantity and (cut.is_set_off or len(cut.unit) > 1):
            return column, unit
    return None


def by_words(header: str, parted: Sequence[Cut]) -> ColumnMatch | None:
    qualifiers = all_words(header) & QUALIFIERS if is_qualified(header) else None
    for cut in parted:
        meant = _meant_by(cut)
        # "Design" changes what a temperature is, but is part of the name of a design margin.
        if meant and (qualifiers is None or (qualifiers and qualifiers <= all_words(meant[0].stem))):
            if meant[0].quantity is units.FRACTION and "%" in header:  # as in "% Missing"
                meant = meant[0], units.FRACTION.unit("%")
            return ColumnMatch(
                meant[0], header, meant[1], exact=False, loosely_matched=True, vague=len(cut.words) == 1
            )
    return None


@lru_cache(maxsize=4096)
def recognise(header: str) -> ColumnMatch | None:
    if header in NAMES:
        column, unit = NAMES[header]
        return ColumnMatch(
            column,
            header,
            unit,
            loosely_matched=column.loosely_matched or bool(unit and unit.loosely_matched),
        )
    if matched := _by_spelling(header):
        return matched
    matched = by_words(header, cuts(header))
    return matched if matched and matched.unit else _in_unknown_unit(header) or matched
