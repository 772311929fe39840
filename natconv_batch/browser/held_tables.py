"""The given tables in memory, so that a change of a setting seldom needs a file to be read again."""

from dataclasses import replace
from functools import lru_cache

from natconv_batch.catalog.economics import Stock
from natconv_batch.errors import InputError
from natconv_batch.files.read import blaming, open_table, sheets_with_lists
from natconv_batch.files.table import Table
from natconv_batch.pipeline.single import with_repair
from natconv_batch.reading.settings import Settings

MOST_ROWS = 500_000
_TABLES_KEPT = 24


def too_many_rows() -> InputError:
    return InputError(
        f"the page takes up to {MOST_ROWS:,} rows; set it up with a part of the list, download site.toml, "
        "and give that to the command natconv audit"
    )


def held(table: Table) -> Table:
    cells = with_repair(table, lambda: table.scan().head(MOST_ROWS + 1).collect(engine="streaming"))
    if cells.height > MOST_ROWS:
        raise too_many_rows()
    found = Table(cells.lazy(), table.remarks(), table.problems)
    found.expects_decimal_commas, found.marked_rows = table.expects_decimal_commas, table.marked_rows
    found.estimated_rows = cells.height
    return found


def _for_opening(settings: Settings) -> Settings:
    """Without what has no bearing on how a file is opened. Only whether a default is given has any."""
    defaults = tuple((name, "") for name, _ in settings.defaults)
    return replace(settings, defaults=defaults, stock=Stock(), values=(), skip=(), confirm=(), units="si")


class HeldTables:
    """Of one revision of the files."""

    def __init__(self) -> None:
        self._opened = lru_cache(_TABLES_KEPT)(self._open)
        self._sheets = lru_cache(_TABLES_KEPT)(sheets_with_lists)

    @staticmethod
    def _open(location: str, settings: Settings, sheet: str | None, encoding: str | None) -> Table:
        with blaming(location), open_table(location, settings, sheet, encoding) as table:
            return held(table)

    def table(self, location: str, settings: Settings, sheet: str | None, encoding: str | None) -> Table:
        return self._opened(location, _for_opening(settings), sheet, encoding)

    def sheets(self, location: str, settings: Settings) -> tuple[list[str], list[str]]:
        """Those that hold a list, and the others."""
        own = Settings(columns=settings.columns, fill=settings.fill, other_sheets=settings.other_sheets)
        return self._sheets(location, own)
