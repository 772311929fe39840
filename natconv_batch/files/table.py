"""An opened table, whatever its format."""

import re
from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType

import polars as pl

from natconv_batch.catalog.results import STAND_ASIDE
from natconv_batch.errors import InputError
from natconv_batch.reading.options import sweeps
from natconv_batch.reading.problems import Problem
from natconv_batch.reading.settings import Settings

_SPARE_ZEROS = re.compile(r"(?<=:\d\d)\.0+$")  # after whole seconds


class Table:
    expects_decimal_commas = False
    estimated_rows: int | None = None
    problems: Sequence[Problem] = ()  # found in opening it
    marked_rows: Mapping[str, pl.Series] = MappingProxyType({})  # whether each row is struck, or hidden

    def __init__(
        self, frame: pl.LazyFrame, remarks: list[str] | None = None, problems: Sequence[Problem] = ()
    ) -> None:
        self.problems = problems
        self._frame = frame
        self._remarks = remarks or []

    def scan(self) -> pl.LazyFrame:
        return self._frame

    def for_conventions(self) -> pl.LazyFrame:
        """Enough rows to show how all are written."""
        return self.scan()

    def repair(self) -> bool:
        """After a scan failed: whether another is worth trying."""
        return False

    def remarks(self) -> list[str]:
        """What was dropped or guessed. Complete once the latest scan has been run."""
        return self._remarks


SHEET_LEFT_OUT = "LEFT OUT"  # how a remark starts that must lead the summary

MARKS_IN_WORDS = {"struck": "struck-out", "hidden": "hidden"}


def sheet_header(headers: Collection[str]) -> str:
    """The name of the column that says which sheet a row is from."""
    name = "sheet"
    while name in headers:
        name = STAND_ASIDE + name
    return name


class PieceTable(Table):
    """Some rows of a table, with a column for each partition in its path that it does not have."""

    def __init__(
        self,
        whole: Table,
        first: int,
        rows: int | None,
        partitions: dict[str, str | None],
        sheet: str | None = None,
    ) -> None:
        self._whole, self._sheet = whole, sheet
        self._slice = first, rows
        self._partitions = partitions
        self.expects_decimal_commas = whole.expects_decimal_commas
        self.problems = whole.problems
        self.marked_rows = whole.marked_rows
        self.estimated_rows = rows or whole.estimated_rows

    def scan(self) -> pl.LazyFrame:
        frame = self._whole.scan()
        if self._slice[1] is not None:
            frame = frame.slice(*self._slice)
        present = frame.collect_schema() if self._partitions or self._sheet else ()
        added = {key: value for key, value in self._partitions.items() if key not in present}
        if self._sheet:
            added[sheet_header(present)] = self._sheet
        return frame.with_columns(pl.lit(value, pl.String).alias(key) for key, value in added.items())

    def checked_against_partitions(self, frame: pl.LazyFrame) -> pl.LazyFrame:
        """For when the partition columns are left to the folders' names, which must then be true."""
        own = {
            key: value
            for key, value in self._partitions.items()
            if key in self._whole.scan().collect_schema()
        }

        def check(rows: pl.DataFrame) -> pl.DataFrame:
            for key, value in own.items():
                for found in rows[key].unique().cast(pl.String):
                    if not _is_same(found, value):
                        raise InputError(
                            f'its column "{key}" disagrees with its folder {key}={value}; rename one'
                        )
            return rows

        return frame.map_batches(check, streamable=True) if own else frame

    def repair(self) -> bool:
        return self._whole.repair()

    def remarks(self) -> list[str]:
        return self._whole.remarks()


class SweptTable(Table):
    """Every row of a table at every combination of the varied values."""

    def __init__(self, whole: Table, settings: Settings) -> None:
        self._whole, self._settings = whole, settings
        self.expects_decimal_commas = whole.expects_decimal_commas
        self.problems = whole.problems
        self.estimated_rows = whole.estimated_rows and whole.estimated_rows * sweeps.combinations(
            settings.vary
        )

    def scan(self) -> pl.LazyFrame:
        return sweeps.swept(self._whole.scan(), self._settings)

    def for_conventions(self) -> pl.LazyFrame:
        return sweeps.sample(self._whole.scan(), self._settings)

    def repair(self) -> bool:
        return self._whole.repair()

    def remarks(self) -> list[str]:
        return self._whole.remarks()


def _is_same(cell: str | None, folder: str | None) -> bool:
    """Writers spell numbers, times and truth each in their own way: month=01 is 1."""
    if cell is None or folder is None:
        return cell == folder
    try:
        return float(cell) == float(folder)
    except ValueError:
        return _SPARE_ZEROS.sub("", cell).lower() == _SPARE_ZEROS.sub("", folder).lower()
