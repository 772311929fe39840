"""A file, a folder or a pattern as one table in memory."""

import polars as pl

from natconv_batch.errors import InputError
from natconv_batch.files import stores
from natconv_batch.files.patterns import expand
from natconv_batch.files.read import read_whole
from natconv_batch.files.table import sheet_header
from natconv_batch.pipeline.every_sheet import by_sheet, for_piece
from natconv_batch.pipeline.joining import one_table
from natconv_batch.pipeline.options import Options
from natconv_batch.pipeline.pieces import Piece, is_lone_file, named_pieces
from natconv_batch.reading.headers.column_matching import all_matches


def read_many(given: str, options: Options) -> pl.DataFrame:
    def read(location: str) -> pl.DataFrame:
        sheets = []
        for piece in by_sheet(Piece(location, ""), options)[0]:
            own = for_piece(piece, options)
            rows = read_whole(location, own.settings, own.sheet, own.encoding, own.rules.without)
            if piece.sheet is None:
                return rows
            sheets.append(rows.with_columns(pl.lit(piece.sheet).alias(sheet_header(rows.columns))).lazy())
        return one_table(sheets, "read them one by one").collect()

    if is_lone_file(given) or stores.entry(stores.absolute(given)):
        return read(given)
    root, every = expand(given, with_results=True)
    if not every:
        raise InputError(f"{given}: there is no such file, and no table under that name")
    loose = {entry.location: read(entry.location) for entry in expand(given)[1]}
    # A folder of results among lists is their output, and not more rows.
    are_lists = [not _holds_results(table) for table in loose.values()]
    if any(are_lists) and not all(are_lists):
        a_list, a_result = (list(loose)[are_lists.index(kind)] for kind in (True, False))
        raise InputError(
            f"{given}: {a_list} is a list and {a_result} holds results, so rows could count twice; "
            "give a pattern that matches only one kind"
        )
    pieces = named_pieces([root], [entry for entry in every if entry.location in loose or not any(are_lists)])
    parts = [
        _with_partitions(loose[piece.location] if piece.location in loose else read(piece.location), piece)
        for piece in pieces
    ]
    _require_numbers_alike(parts, pieces, options)
    joined = one_table([part.lazy() for part in parts], "read them one by one").collect()
    return joined[:, [joined.get_column_index(header) for header in _merged_order(parts)]]


def _holds_results(table: pl.DataFrame) -> bool:
    return any(header.endswith("calc_status") for header in table.columns)


def _with_partitions(table: pl.DataFrame, piece: Piece) -> pl.DataFrame:
    """Ahead of the other columns, so that any results stay last."""
    added = {key: value for key, value in piece.partitions.items() if key not in table.columns}
    columns = (
        pl.Series(key, [value], pl.String).new_from_index(0, len(table)) for key, value in added.items()
    )
    return pl.DataFrame([*columns, *table]) if added else table


def _merged_order(parts: list[pl.DataFrame]) -> list[str]:
    """A column that only a later part has goes behind the one that it follows there."""
    order: list[str] = []
    for headers in dict.fromkeys(tuple(part.columns) for part in parts):
        place = 0
        for header in headers:
            if header not in order:
                order.insert(place, header)
            place = order.index(header) + 1
    return order


def _require_numbers_alike(parts: list[pl.DataFrame], pieces: list[Piece], options: Options) -> None:
    """Numbers that are still text take their decimal mark from the whole table, which must have just one."""
    marks: dict[str, str] = {}
    numeric = [[s.header for s in all_matches(part.columns, options.settings) if s.unit] for part in parts]
    still_text = {
        h for part, own in zip(parts, numeric, strict=True) for h in own if part[h].dtype == pl.String
    }
    for part, piece, own in zip(parts, pieces, numeric, strict=True):
        for header in still_text.intersection(own):
            for mark in ".,":
                if part[header].alias("").cast(pl.String).str.contains(rf"\d\{mark}\d").any():
                    marks.setdefault(mark, piece.name)
    if len(set(marks.values())) > 1 and not all(map(_holds_results, parts)):
        raise InputError(
            f"{marks['.']} has numbers with a point, and {marks[',']} has them with a comma; "
            "read and calculate them one by one"
        )
