"""A result workbook: the rows on one sheet, and what sums them up on others."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

import polars as pl
import xlsxwriter

from natconv_batch.errors import InputError
from natconv_batch.files.scratch import scratch_folder
from natconv_batch.files.sheets import Sheet

SHEET_ROWS = 1_048_575  # below the header
_SHEET_COLUMNS = 16_384
_CELL_CHARACTERS = 32_767
_EXACT_DIGITS = 15
_FIRST_YEAR = 1900  # Excel shows an earlier date as ####
_PLAIN_NUMBER = r"^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?$"
_TINTS = {"warning": "#FFF2CC", "error": "#F8CBAD"}
_KEY_RESULTS = (
    *("t_outer_c", "q_total_w", "calc_status", "cost_per_year", "chosen_thickness_m"),
    *("saving_per_year", "payback_years", "investment", "recommended"),
)
# By a word of the column's name; the first that fits.
_NUMBER_FORMATS = (
    ("rayleigh", "0.00E+00"),
    ("payback", "0.00"),
    ("loss_over_new", "0.00"),
    ("mmbtu", "#,##0.0"),
    ("_per_year", "#,##0"),
    ("investment", "#,##0"),
    ("npv", "#,##0"),
    ("characteristic_length", "0.0000"),
    ("thickness", "0.000"),
    ("surface_area", "#,##0.000"),
    ("prandtl", "0.000"),
    ("h_conv", "#,##0.00"),
    ("h_rad", "#,##0.00"),
    ("", "#,##0.0"),
)


def write_xlsx(
    table: pl.LazyFrame,
    file: IO[bytes],
    results: Mapping[str, str],
    numeric: Sequence[str],
    sheets: Callable[[], Sequence[Sheet]],
) -> int:
    """Returns the number of rows."""
    if (width := len(table.collect_schema())) > _SHEET_COLUMNS:
        raise InputError(
            f"a sheet holds {_SHEET_COLUMNS:,} columns, and the table has {width:,}; write .parquet or .csv"
        )
    rows = table.head(SHEET_ROWS + 1).collect(engine="streaming")
    if rows.height > SHEET_ROWS:
        raise InputError(f"a sheet holds {SHEET_ROWS:,} rows, and the table has more; write .parquet or .csv")
    options = {"constant_memory": True, "remove_timezone": True, "use_zip64": True}
    with scratch_folder() as scratch:
        book = xlsxwriter.Workbook(file, options | {"tmpdir": str(scratch)})
        _write_rows(book, book.add_worksheet("Results" if results else "List"), rows, results, numeric)
        book.constant_memory = False  # the other sheets are small, and a table needs that
        for sheet in sheets():
            _write_sheet(book, sheet)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
    return rows.height


def _write_sheet(book: Any, content: Sheet) -> None:
    sheet, table = book.add_worksheet(content.name), content.table
    if table is None:
        sheet.set_column(0, 0, 120)
        for at, text in enumerate(content.lines):
            _write_text(sheet, at, 0, text[:_CELL_CHARACTERS], None)
        return
    head = book.add_format({"text_wrap": True, "valign": "top"})
    headers = [{"header": name, "header_format": head} for name in table.columns]
    sheet.add_table(0, 0, table.height, table.width - 1, {"name": content.name, "columns": headers})
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, 32)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    for at, (column, decimals) in enumerate(zip(table, content.decimals, strict=True)):
        style = book.add_format({"num_format": "#,##0" + ("." if decimals else "") + "0" * decimals})
        longest = max(len(cell or "") for cell in column) if column.dtype == pl.String else 12
        sheet.set_column(at, at, min(max(longest, 12) + 2, 110))
        for line, cell in enumerate(column, 1):
            if cell is not None:
                _write_cell(sheet, line, at, cell, style)


def _write_rows(
    book: Any, sheet: Any, rows: pl.DataFrame, results: Mapping[str, str], numeric: Sequence[str]
) -> None:
    heads = {
        ours: book.add_format({"bold": True, "bg_color": "#DDEBF7" if ours else "#EDEDED"}) for ours in (0, 1)
    }
    key_head = book.add_format({"bold": True, "bg_color": "#1F5F8B", "font_color": "#FFFFFF"})
    keys = {results.get(name) for name in _KEY_RESULTS}
    styles, as_number = [], []
    for at, column in enumerate(rows):
        cells = column.alias("")  # Polars takes a name such as * for a pattern
        is_ours = column.name in results.values()
        pattern = (
            next(pattern for word, pattern in _NUMBER_FORMATS if word in column.name)
            if is_ours
            else "General"
        )
        if column.dtype in (pl.Date, pl.Datetime):
            pattern = "yyyy-mm-dd" if column.dtype == pl.Date else "yyyy-mm-dd hh:mm:ss"
        styles.append(book.add_format({"num_format": pattern}))
        holds_numbers = column.name in numeric and column.dtype == pl.String
        as_number.append(cells.str.contains(_PLAIN_NUMBER).to_list() if holds_numbers else None)
        longest = 10 if column.dtype.is_numeric() else cells.head(1000).cast(pl.String).str.len_chars().max()
        sheet.set_column(at, at, min(max(len(column.name) + 3, int(str(longest or 0)) + 1), 60))
        _write_text(sheet, 0, at, column.name, key_head if column.name in keys else heads[is_ours])

    for line, row in enumerate(rows.iter_rows(), 1):
        for at, cell in enumerate(row):
            if cell is not None:
                plain = as_number[at]
                _write_cell(sheet, line, at, float(cell) if plain and plain[line - 1] else cell, styles[at])

    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows.height, rows.width - 1)
    if results and rows.height:
        status = xlsxwriter.utility.xl_rowcol_to_cell(
            1, rows.columns.index(results["calc_status"]), col_abs=True
        )
        for name, colour in _TINTS.items():
            tint = {
                "type": "formula",
                "criteria": f'={status}="{name}"',
                "format": book.add_format({"bg_color": colour}),
            }
            sheet.conditional_format(1, 0, rows.height, rows.width - 1, tint)


def _write_cell(sheet: Any, line: int, at: int, cell: object, style: Any) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(line, at, cell)
    elif (isinstance(cell, float) and math.isfinite(cell)) or (
        isinstance(cell, int | Decimal) and len(Decimal(cell).normalize().as_tuple().digits) <= _EXACT_DIGITS
    ):
        sheet.write_number(line, at, cell, style)
    elif isinstance(cell, date | datetime) and cell.year >= _FIRST_YEAR:
        sheet.write_datetime(line, at, cell, style)
    else:
        _write_text(sheet, line, at, str(cell), None)


def _write_text(sheet: Any, line: int, at: int, text: str, style: Any) -> None:
    """Never `write`, which would make formulas and links of the user's text."""
    if len(text) > _CELL_CHARACTERS:
        raise InputError(
            f"row {line} has more text than a cell holds ({_CELL_CHARACTERS:,}); write .parquet or .csv"
        )
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass this through as markup
        sheet.write_rich_string(line, at, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(line, at, text, style)
