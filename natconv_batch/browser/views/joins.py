"""The tables that are joined to the list, and those that could be."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from natconv_batch.browser.workspace import Workspace
from natconv_batch.errors import InputError, listed, one_line
from natconv_batch.reading.cells.name_columns import as_shown
from natconv_batch.reading.headers.user_map import called
from natconv_batch.reading.options.site_rules import Join, own_joins
from natconv_batch.reading.settings import Settings
from natconv_batch.report.summary import unmatched_keys

_PREVIEWS = 3
_MOST_SHEETS = 8


class Joined(NamedTuple):
    name: str
    keys: str
    preview: list[str]


class Joinable(NamedTuple):
    name: str
    table: dict[str, str]  # its file or sheet, as in the config
    headers: list[str]
    likely: tuple[str, str]  # a header that both tables have, as each spells it


class Joins(NamedTuple):
    joined: list[Joined]
    joinable: list[Joinable]
    own_headers: list[str]


def joins(workspace: Workspace) -> Joins:
    layouts = [one.inspection.layout for one in workspace.outcome.lists]
    own = [header for layout in layouts for header in layout.kept]
    own += [
        added.header for one in layouts for added in one.settings.added if added.origin.startswith("a field")
    ]
    joined = [
        Joined(join.name, listed(one_line(mine) for mine, _ in join.on), list(_preview(workspace, join)))
        for join in own_joins(workspace.config.get("join", []))
    ]
    return Joins(joined, list(_joinable(workspace, own)) if own else [], list(dict.fromkeys(own)))


def _preview(workspace: Workspace, join: Join) -> Iterator[str]:
    for one in workspace.outcome.lists[:1]:
        layout, cells = one.inspection.layout, one.inspection.cells.head(_PREVIEWS)
        brought = [
            added.header for added in layout.settings.added if added.origin == f"joined from {join.name}"
        ]
        keys = [header for mine, _ in join.on for header in called(layout.headers, mine)[:1]]
        for row in (
            zip(*(as_shown(cells[header]) for header in (*keys, *brought)), strict=True) if brought else ()
        ):
            pairs = zip(brought, row[len(keys) :], strict=True)
            gains = ", ".join(f"{one_line(header)} {cell}" for header, cell in pairs if cell is not None)
            yield f"{', '.join(cell or '(empty)' for cell in row[: len(keys)])} gets {gains or 'nothing'}"
    if calculation := workspace.outcome.calculation:
        start = f"Joined {join.name}: "
        lines = unmatched_keys(calculation.progress.tally)
        yield from (line.removeprefix(start).capitalize() for line in lines if line.startswith(start))


def _joinable(workspace: Workspace, own: list[str]) -> Iterator[Joinable]:
    running = {one.piece.sheet or one.options.sheet for one in workspace.outcome.lists}
    for name in workspace.files.names:
        location, is_list = str(workspace.files.folder / name), name == workspace.list_name
        lists, others = workspace.sheets(name)
        sheets: list[str | None] = [*lists, *others] if len(lists) + len(others) > 1 else [None]
        if is_list:
            sheets = [sheet for sheet in sheets if sheet not in (None, *running) and [sheet] != lists]
        for sheet in sheets[:_MOST_SHEETS]:
            with suppress(InputError):
                table = workspace.tables.table(location, Settings(), sheet, workspace.config.get("encoding"))
                headers = table.scan().collect_schema().names()
                shared = ((mine, theirs) for mine in own for theirs in called(headers, mine))
                join = Join((), None if is_list else name, sheet)
                yield Joinable(join.name, join.described(), headers, next(shared, (own[0], headers[0])))
