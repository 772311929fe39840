"""Whole commands on lists as users bring them, against a script that only copies the file."""

import compileall
from itertools import pairwise
from pathlib import Path

import polars as pl
import pytest

import natconv_batch
from benchmarks.test_commands import COPY_CSV, python
from benchmarks.test_scale import measured, verdict
from data import ragged

DATA = Path(ragged.__file__).parent
SITE = ["--config", DATA / "plant.toml", *(f"--set={name}={value}" for name, value in ragged.SITE.items())]
TARGETS = [("run", 30_000, 1.6), ("audit", 30_000, 2.8)]
LISTS = pytest.mark.parametrize("make", [ragged.line_list, ragged.steam_survey, ragged.walk_down])


@pytest.fixture(scope="module", autouse=True)
def compiled():
    compileall.compile_dir(Path(natconv_batch.__file__).parent, quiet=1)  # as pip does for any install


def against_a_copy(race, work, arguments, at_most, folder):
    ours = python("-m", "natconv_batch", *arguments)
    copy = python("-c", COPY_CSV, arguments[1], folder / "copy.csv", writes=folder / "copy.csv")
    race(work, "a script that copies it", copy, ours=ours, rounds=9, target=1 / at_most)
    assert f"{pl.read_csv(folder / 'copy.csv').height:,} rows: ".encode() in ours().stderr


@LISTS
@pytest.mark.parametrize(("command", "rows", "at_most"), TARGETS)
def test_command(race, tmp_path, make, command, rows, at_most):
    make(rows).write_csv(source := tmp_path / "list.csv")
    arguments = (command, source, "-o", tmp_path / "ours.csv", *SITE)
    against_a_copy(race, f"{command}, {make.__name__}, {rows:,} rows", arguments, at_most, tmp_path)


def test_demo(race, tmp_path):
    arguments = ("audit", DATA / "plant.csv", "--config", DATA / "plant.toml", "--group-by", "zone")
    arguments += ("-o", tmp_path / "result.xlsx", "--report", tmp_path / "report.html")
    against_a_copy(race, "the demo, with its workbook and report", arguments, 4, tmp_path)


COPY_XLSX = "import sys, polars as pl; pl.read_excel(sys.argv[1]).write_excel(sys.argv[2])"


def test_workbook_to_workbook(race, tmp_path):
    ragged.line_list(30_000).write_excel(source := tmp_path / "list.xlsx")
    result, copied = tmp_path / "ours.xlsx", tmp_path / "copy.xlsx"
    ours = python(
        "-m", "natconv_batch", "audit", source, "-o", result, "--report", tmp_path / "r.html", *SITE
    )
    work, copy = (
        "audit, 30,000 rows, xlsx to xlsx, with the report",
        python("-c", COPY_XLSX, source, copied, writes=copied),
    )
    race(work, "Polars reads and writes the input", copy, ours=ours, rounds=5, target=1)
    assert pl.read_excel(result)["tag"].equals(pl.read_excel(copied)["tag"])


@LISTS
def test_growth(note, tmp_path, make):
    note(f"audit, {make.__name__}")
    times = []
    for rows in (30_000, 300_000, 3_000_000):
        make(rows).write_csv(source := tmp_path / "list.csv")
        seconds, peak = measured(["audit", source, "-o", "ours.csv", *SITE], tmp_path)
        assert pl.scan_csv(tmp_path / "ours.csv").select(pl.len()).collect().item() == rows
        times.append(seconds)
        note(f"  {rows:9,} rows {seconds:5.1f} s, peak {peak:4.0f} MiB; under 1 GiB: {verdict(peak < 1024)}")
    growth = max(after / before for before, after in pairwise(times))
    note(f"  ten times the rows take at most {growth:.1f}× as long; linear: {verdict(growth <= 10)}")
