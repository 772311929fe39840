"""What the user says that a column is."""

import re
from collections.abc import Iterable, Sequence

from natconv_batch.catalog import units
from natconv_batch.catalog.column_types import Column
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.catalog.units import Quantity, Unit, squash
from natconv_batch.errors import IGNORE, typable
from natconv_batch.reading.headers.header_words import cuts
from natconv_batch.reading.headers.recognition import BRACKETED, NAMES, STEMS, recognise
from natconv_batch.reading.problems import NotOurName, OtherUnit, Problem
from natconv_batch.tracing.table_setup import ColumnMatch

Mapped = Sequence[tuple[str, str]]
PASSED_BY = (IGNORE, "")  # what a column may be mapped to, for it not to be read

_RATES = (units.HOURS, units.PRICE, units.EMISSION)  # any other "per" is surely another unit
_MEASURES = {c.quantity for c in COLUMNS.values() if c.quantity and c.quantity.needs_unit} - {units.ANGLE}
_ALSO_WORDS = ("in", "of", "k", "w")  # inlet, a thickness's k, a width


def our_name(name: str) -> tuple[Column, Unit | None] | None:
    return NAMES.get(name) or ((STEMS[name], None) if name in STEMS else None)


def _key(text: str) -> str:
    return "".join(typable(text).split()).casefold()


def is_called(header: str, theirs: str) -> bool:
    """Whether an option means this header. Case, spacing and the unit in brackets may differ."""
    bracketed = BRACKETED.fullmatch(header)
    return _key(theirs) in (_key(header), bracketed and _key(bracketed[1]))


def called(headers: Iterable[str], theirs: str) -> list[str]:
    found = [header for header in headers if is_called(header, theirs)]
    if theirs in found:
        return [theirs]
    return [header for header in found if _key(header) == _key(theirs)] or found


def stated_unit(header: str, quantity: Quantity) -> Unit | None:
    """A lone letter at the end counts only where the header is ours: "Sensor F" is in no unit."""
    matched = recognise(header)
    if matched and matched.column.quantity is quantity and matched.unit and matched.unit.suffix:
        return matched.unit
    for words, text, is_set_off in cuts(header)[:-1]:
        is_sure = is_set_off or "temp" in words or (len(text) > 1 and text.lower() not in _ALSO_WORDS)
        if is_sure and squash(text) and (unit := quantity.unit(text)):
            return unit
    return None


def foreign_unit(header: str, quantity: Quantity) -> str | None:
    """What the header states, if it is surely a unit and none of this quantity's."""
    for _, text, is_set_off in cuts(header)[:-1]:
        spelling = squash(text)
        if not is_set_off or not spelling or quantity.unit(text) or spelling in _ALSO_WORDS:
            continue
        is_rate = quantity in _RATES and ("/" in text or " per " in f" {text.lower()}")
        if is_rate or spelling in quantity.foreign or any(other.unit(text) for other in _MEASURES):
            return text.strip()
    return None


def mapped_source(header: str, theirs: str, name: str) -> ColumnMatch | Problem:
    if not (meant := our_name(name)):
        return NotOurName(f'--map "{theirs}={name}"', name)
    column, unit = meant
    if column.quantity is None:
        return ColumnMatch(column, header, None)
    if unit and len(named := units_named(header, column.quantity)) > 1 and unit in named:
        return ColumnMatch(column, header, unit)
    stated = stated_unit(header, column.quantity)
    if stated and unit and unit != stated and (unit.suffix or column.quantity in _RATES):
        return OtherUnit(header, name, stated.label or "its own", stated.name_for(column.stem))
    if not stated and (foreign := foreign_unit(header, column.quantity)):
        # Plain bar says nothing against either barg or bara.
        if column.quantity is units.STEAM_PRESSURE and squash(foreign) == (unit.suffix[:-1] if unit else ""):
            return ColumnMatch(column, header, unit)
        is_nominal = column.stem == "diameter" and squash(foreign) in ("nps", "dn")
        return OtherUnit(header, name, foreign, f"pipe_size_{squash(foreign)}" if is_nominal else None)
    is_open = unit is None or (column.quantity is units.PIPE_SIZE and not unit.suffix)
    return ColumnMatch(column, header, (stated or unit) if is_open else unit)


def units_named(header: str, quantity: Quantity) -> list[Unit]:
    """The units of this quantity that a header's brackets name, as in "(in/mm)" or "(°C) (°F)"."""
    found: list[Unit] = []
    for cut in cuts(header):
        if cut.is_set_off and squash(cut.unit):
            parts = [cut.unit] if quantity.unit(cut.unit) else re.split(r"[/|,;]|\bor\b", cut.unit)
            named = [quantity.unit(part) if squash(part) else None for part in parts]
            found += filter(None, named if all(named) else [quantity.unit(cut.unit)])
    return list(dict.fromkeys(found))
