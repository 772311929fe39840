"""The rows of a result workbook, which we write ourselves, as other programs read them."""

import datetime as dt
import math
import shutil
import subprocess

import openpyxl
import polars as pl
import pytest
from openpyxl.utils.escape import unescape

from natconv_batch.errors import InputError
from natconv_batch.files import sheet_markup
from natconv_batch.files.xlsx import write_xlsx

TEXTS = [
    "a & b",
    "<r><t>x</t></r>",
    " lead",
    "trail ",
    "two\nlines",
    "bell\x07",
    "_x0041_",
    "=1+1",
    "Ω°🔥",
    "007",
]


def written(table, folder, numeric=()):
    with (path := folder / "book.xlsx").open("wb") as file:
        write_xlsx(table.lazy(), file, {}, numeric, list)
    return path


def first_column(path):
    return [cell.value for cell in openpyxl.load_workbook(path).active["A"][1:]]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([0.1 + 0.2, -1e-300, None, 1e22], [0.30000000000000004, -1e-300, None, 1e22]),
        ([1.5, math.nan, math.inf, -math.inf], [1.5, "nan", "inf", "-inf"]),
        ([10**15 - 1, 2**53 + 1, -7], [10**15 - 1, "9007199254740993", -7]),  # a sheet keeps 15 digits
        ([True, None, False], [True, None, False]),
        (
            [dt.date(2024, 2, 29), dt.date(1900, 2, 28), dt.date(1900, 3, 1), dt.date(1850, 1, 1)],
            [dt.datetime(2024, 2, 29), dt.datetime(1900, 2, 28), dt.datetime(1900, 3, 1), "1850-01-01"],
        ),
        ([dt.datetime(2024, 5, 6, 7, 8, 9, tzinfo=dt.UTC)], [dt.datetime(2024, 5, 6, 7, 8, 9)]),
    ],
)
def test_each_type_of_cell(tmp_path, cells, expected):
    assert first_column(written(pl.DataFrame({"*": cells}), tmp_path)) == expected


def test_text_stays_text(tmp_path):
    path = written(pl.DataFrame({"text": TEXTS}), tmp_path)
    assert pl.read_excel(path, infer_schema_length=0)["text"].to_list() == TEXTS
    assert [unescape(text) for text in first_column(path)] == TEXTS


def test_plain_numbers_among_text_become_numbers(tmp_path):
    path = written(pl.DataFrame({"size": ["12", "-0.5", "007", "1 1/2", "1e3"]}), tmp_path, ["size"])
    assert first_column(path) == [12, -0.5, "007", "1 1/2", "1e3"]


def test_rows_keep_their_order_across_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet_markup, "_CELLS_AT_A_TIME", 7)
    assert first_column(written(pl.DataFrame({"n": range(50)}), tmp_path)) == list(range(50))


def test_a_text_too_long_for_a_cell(tmp_path):
    with pytest.raises(InputError, match="row 2 has more text than a cell holds"):
        written(pl.DataFrame({"text": ["short", "x" * 32_768]}), tmp_path)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_reads_the_same(tmp_path):
    table = pl.DataFrame({"text": TEXTS, "number": range(len(TEXTS)), "day": dt.date(2024, 2, 29)})
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    to_csv = "--headless", "--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76", "--outdir", tmp_path
    subprocess.run(["soffice", profile, *to_csv, written(table, tmp_path)], check=True, timeout=120)
    assert pl.read_csv(tmp_path / "book.csv", try_parse_dates=True).rows() == table.rows()
