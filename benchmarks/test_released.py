"""This checkout against an earlier commit, on the same processor: `make bench RELEASED=05f557a`."""

import compileall
import io
import json
import subprocess
import sys
import tarfile
import tomllib
from contextlib import contextmanager

import polars as pl
import pytest
from polars.testing import assert_series_equal

from benchmarks.test_ragged import DATA, SITE
from data import generate, ragged

ROOT = DATA.parent
PLANT = tomllib.loads((DATA / "plant.toml").read_text())
AUDIT = {"defaults": PLANT["set"] | ragged.SITE, "stock": PLANT["stock"]}

# Each release gets a process of its own, which calculates the table whenever it is sent a line.
WORKER = """
import json, sys, polars as pl, natconv_batch
source, function, options, target = sys.argv[1:]
table, function = pl.read_parquet(source), getattr(natconv_batch, function)
for _ in sys.stdin:
    result = function(table, **json.loads(options))
    print(natconv_batch.__file__, flush=True)
result.write_parquet(target)
"""


@pytest.fixture(scope="module")
def released(request, tmp_path_factory):
    """Its name, and a folder that holds its package."""
    if not (commit := request.config.getoption("--released")):
        pytest.skip("needs --released")
    archive = subprocess.run(
        ["git", "archive", commit, "natconv_batch"], cwd=ROOT, capture_output=True, check=True
    )
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder := tmp_path_factory.mktemp("released"), filter="data")
    for package in (folder, ROOT):
        compileall.compile_dir(package / "natconv_batch", quiet=1)
    return f"natconv at {commit}", folder


@contextmanager
def worker(folder, *arguments):
    command = [sys.executable, "-c", WORKER, *arguments]
    with subprocess.Popen(
        command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:

        def calculate():
            print(file=process.stdin, flush=True)
            assert process.stdout.readline().startswith(str(folder))

        yield calculate


def assert_same_heat(ours, theirs):
    for name in {"q_total_w", "chosen_thickness_m", "q_proposed_w"} & {*ours.columns}:
        assert_series_equal(ours[name], theirs[name], rel_tol=1e-8)


@pytest.mark.parametrize(
    ("make", "rows", "function", "options", "target"),
    [
        (generate.surfaces, 4_000_000, "evaluate", {}, 1),
        (generate.insulated_pipes, 1_000_000, "evaluate", {}, 1),
        (ragged.line_list, 1_000_000, "evaluate", {"defaults": ragged.SITE}, 1),
        (ragged.line_list, 1_000_000, "audit", AUDIT, 3),
        (ragged.walk_down, 1_000_000, "audit", AUDIT, 1),
    ],
)
def test_in_memory(race, released, tmp_path, make, rows, function, options, target):
    (name, folder), (ours, theirs) = released, (tmp_path / "ours.parquet", tmp_path / "theirs.parquet")
    make(rows).write_parquet(source := tmp_path / "table.parquet")
    given = source, function, json.dumps(options)
    with worker(ROOT, *given, ours) as now, worker(folder, *given, theirs) as before:
        work = f"{function}, {make.__name__}, {rows:,} rows, in a process of its own"
        race(work, name, before, ours=now, rows=rows, rounds=7, target=target)
    assert_same_heat(pl.read_parquet(ours), pl.read_parquet(theirs))


@pytest.mark.parametrize(
    ("command", "make", "extension"),
    [
        ("run", ragged.line_list, "csv"),
        ("audit", ragged.line_list, "csv"),
        ("audit", ragged.walk_down, "csv"),
        ("audit", ragged.line_list, "xlsx"),
    ],
)
def test_command(race, released, tmp_path, command, make, extension):
    make(30_000).write_csv(source := tmp_path / "list.csv")
    (name, folder), ours, theirs = released, tmp_path / f"ours.{extension}", tmp_path / f"theirs.{extension}"

    def run_in(folder, target):
        arguments = [sys.executable, "-m", "natconv_batch", command, source, "-o", target, *SITE]
        return lambda: subprocess.run(arguments, cwd=folder, capture_output=True, check=True)

    work = f"{command}, {make.__name__}, 30,000 rows, CSV to {extension}"
    race(work, name, run_in(folder, theirs), ours=run_in(ROOT, ours), rounds=5, target=1)
    read = pl.read_csv if extension == "csv" else pl.read_excel
    assert_same_heat(*(read(path, infer_schema_length=None) for path in (ours, theirs)))
