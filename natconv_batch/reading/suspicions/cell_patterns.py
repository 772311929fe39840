"""Tests of what a cell's text suggests. Each takes a whole column, and its pattern is in lower case."""

import re
from collections.abc import Callable, Iterable

import polars as pl

from natconv_batch.catalog.geometries import GEOMETRIES
from natconv_batch.catalog.insulation import INSULATIONS
from natconv_batch.reading.cells.name_columns import BARE_WORDS, EMPTY
from natconv_batch.reading.cells.number_syntax import in_ascii

CellTest = Callable[[pl.Expr], pl.Expr]


def has(pattern: str) -> CellTest:
    """Lowering a column's case takes longer than searching it, so a pattern with no letters goes without."""
    has_letters = re.search(r"(?<!\\)[^\W\d_¼-¾]|\\w", pattern)
    return lambda text: (text.str.to_lowercase() if has_letters else text).str.contains(in_ascii(pattern))


def whole(pattern: str) -> CellTest:
    return has(rf"^\s*(?:{pattern})\s*$")


def but_not(cell_test: CellTest, exception: CellTest) -> CellTest:
    return lambda text: cell_test(text) & ~exception(text)


def any_of(names: Iterable[str]) -> str:
    spelt = (re.escape(name.strip().replace("_", " ")).replace("\\ ", "[ _-]?") for name in names if name)
    return "|".join(spelt).replace("fibre", "fib(?:re|er)") or "$^"


def another_shape(geometry: str) -> CellTest:
    others = [f"{name},{shape.synonyms}".split(",") for name, shape in GEOMETRIES.items() if name != geometry]
    shapes = any_of(word for names in others for word in names) + "|tank|vessel|strainer|trap|elbow|tee"
    upright = "" if geometry.startswith("vertical") else "|vertical"
    return whole(rf"(?:\w+ )?(?:{shapes})s?(?: pair| set)?{upright}")


_NEGATED = r"\b(?:no|not|non|none|un|without|be|bare|missing|removed|stripped|needs?)\b"
_MATERIALS = any_of(word for name, m in INSULATIONS.items() for word in (name, *m.synonyms.split(",")))

ANYTHING = has(r"\S")
FILLED = but_not(ANYTHING, whole(EMPTY))
A_NUMBER = has(r"[\d¼-¾]")
ABOVE_ZERO = has(r"[1-9¼-¾]")
A_PERCENTAGE = whole(r"[0.,]*[1-9][\d.,]*\s*%")
SEVERAL = but_not(A_NUMBER, whole(r"[01](?:[.,]0*)?"))
A_TEMPERATURE = has(r"\d|^\s*amb")
NOT_BARE = but_not(FILLED, has(rf"^\s*(?:{any_of(BARE_WORDS.split(','))}|0\.0*)\s*$|{_NEGATED}"))
INSULATED = but_not(has(rf"\b(?:{_MATERIALS}|insulated|lagged)\b"), has(_NEGATED))
BARE = has(
    r"\b(?:bare|un-?(?:insulated|lagged)|no[tn]?[ -](?:insul|lagg)\w*"
    r"|(?:insulation|lagging) (?:is )?(?:missing|removed|stripped|off)|missing (?:insulation|lagging))\b"
)
SUPERHEATED = has("super[ -]?heat")
BURIED = has(r"\b(?:buried|underground|u/g)\b")
A_TOTAL = has(r"^\s*(?:grand |sub-? ?)?totals?\b:?\s*$")
COPPER = has("copper")
COPPER_PIPE = has(r"\bcopper\s*(?:$|[^\w\s]|pipe|tub|line|type|return|supply|flow|main|riser|\d)")
NOT_STEEL = has(r"\b(?:copper|cu|pex|hdpe|pe\d+|pp-?r|tubing|type [klm])\b")
STEEL = has(r"\b(?:steel|cs|sch(?:edule)?\.? ?\d+)\b")
LINED = has(
    r"(?:^|[^a-z])(?:furnace|oven|kiln|incinerator|refractory|fired[ _-]heater|calciner)s?(?:[^a-z]|$)"
)
