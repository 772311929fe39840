"""What holds for a whole table, and what one of its rows may answer for a column."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from natconv_batch.catalog.column_types import Column
from natconv_batch.catalog.coolprop import PressureRange
from natconv_batch.catalog.economics import Stock
from natconv_batch.catalog.insulation import INSULATIONS, Insulation
from natconv_batch.catalog.uncertainty import Tolerance
from natconv_batch.catalog.units import Unit

# A name column answers with its name, a number column with True, an empty cell with None.
Answer = str | bool | PressureRange | None
TABULATED = "tabulated fluid"  # asked like a column, and answered with the row's part of CoolProp's table
UNKNOWN = "?"  # the answer for a name that the catalogue does not have
AMBIENT = "ambient"  # the answer for a temperature that is given as that word
MAY_BE_AMBIENT = ("t_process_c", "t_surface_c", "t_surroundings_c")


class ColumnMatch(NamedTuple):
    """A column of the user's table, as it was understood."""

    column: Column
    header: str
    unit: Unit | None  # None for a name column, and where only the cells state a unit
    exact: bool = True  # named with our own name or mapped, not recognised by its wording
    loosely_matched: bool = False  # where it is in doubt, rows are warned and the table is not refused
    vague: bool = False  # one word that plant lists also use for something else
    words: tuple[tuple[str, str], ...] = ()  # the site's own, and ours for each
    range_end: str | None = None  # which part of a range to take
    is_fallback: bool = False  # it serves only where the input's own column is empty
    fallbacks: tuple["ColumnMatch", ...] = ()
    other_units: tuple[str, ...] = ()  # that its header names as well, so that the unit is in doubt


@dataclass(frozen=True)
class Setup:
    """By the catalogue's column names."""

    matches: dict[str, ColumnMatch]
    defaults: dict[str, float | str] = field(default_factory=dict)
    materials: dict[str, Insulation] = field(default_factory=INSULATIONS.copy)
    stock: Stock = field(default_factory=Stock)
    tolerances: dict[str, Tolerance] | None = None  # None if no interval is wanted
    results: frozenset[str] = frozenset()  # all that are to be computed
    units: str = "si"  # of figures in notes
    is_audit: bool = False
    may_hide_insulation: bool = False  # nothing that is read speaks of it, and some column is not read
    confirmed: tuple[str, ...] = ()  # what the user says is right, however unlikely

    @property
    def columns(self) -> list[ColumnMatch]:
        """One for each column that is read. Those that another implies are left out."""
        return [source for source in self.matches.values() if source.column.read_from is None]

    @property
    def has_intervals(self) -> bool:
        return self.tolerances is not None

    def gives_any(self, names: Iterable[str]) -> bool:
        """Whether the table has any of these columns, or a default for one."""
        return any(name in self.matches or name in self.defaults for name in names)

    def is_uncertain(self, name: str) -> bool:
        return name in (self.tolerances or ())
