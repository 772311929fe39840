"""The sides of an item: each one's shape, sizes and method."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from natconv_batch.catalog.correlation import Correlation, Geometry, Method, Rim, Wind
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.formula import Formula, Value, symbols


class MethodWithWind:
    """A method with a wind relation. Shapes that have the same, as a pipe and a valve do, share routines."""

    def __init__(self, method: Method, wind: Wind | None, title: str) -> None:
        self.method = method
        self.wind = wind
        self.title = title  # for a note on the method's own limits
        self.sizes = [name for name in dict.fromkeys(symbols_in((method, wind))) if name in COLUMNS]


def symbols_in(declared: Any) -> Iterator[str]:
    """The names of the placeholders in any declaration of the catalogue."""
    if isinstance(declared, Formula):
        yield from symbols(declared)
    elif isinstance(declared, tuple | Correlation):
        for part in declared if isinstance(declared, tuple) else vars(declared).values():
            yield from symbols_in(part)


class Side(NamedTuple):
    """A simple geometry, or one part of a whole item."""

    name: str
    geometry: Geometry
    title: str
    use: MethodWithWind
    length: Formula  # in terms of the sizes, which insulation may grow
    area: Formula
    sizes: dict[str, Value]  # bare
    growth: dict[str, Value]  # how many thicknesses insulation adds to each size
    rim: Rim | None = None
