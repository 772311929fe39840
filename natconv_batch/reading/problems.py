"""What can stop a table as a whole. Each is data, which `messages` turns into a sentence."""

from typing import NamedTuple

from natconv_batch.catalog.units import Unit
from natconv_batch.tracing.table_setup import ColumnMatch


class NotOurName(NamedTuple):
    option: str
    name: str


class NoSuchColumn(NamedTuple):
    option: str
    header: str
    headers: tuple[str, ...]


class OtherUnit(NamedTuple):
    """A map whose name has one unit, where the header states another."""

    header: str
    name: str
    stated: str
    better: str | None  # the name that has the stated unit


class CompetingColumns(NamedTuple):
    matches: tuple[ColumnMatch, ...]


class NoUnit(NamedTuple):
    matched: ColumnMatch
    fitting: tuple[Unit, ...]  # those in which its values are usual


class DoubtfulMark(NamedTuple):
    header: str
    cell: str
    uses_both: bool


class BadValue(NamedTuple):
    """A default, or our word for one of the site's."""

    option: str
    cause: str


class WordsUnused(NamedTuple):
    header: str


class Repeated(NamedTuple):
    header: str
    renamed: str | None = None


class TwoUnits(NamedTuple):
    header: str
    below: str


class NamesTaken(NamedTuple):
    headers: tuple[str, ...]


Problem = (
    NotOurName
    | NoSuchColumn
    | OtherUnit
    | CompetingColumns
    | NoUnit
    | DoubtfulMark
    | BadValue
    | WordsUnused
    | Repeated
    | TwoUnits
    | NamesTaken
)
