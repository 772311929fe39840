"""What each release wrote, or was given, still serves. The files were written by that release."""

import json
import re
import shutil
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from natconv_batch import __version__, read_table
from tests.helpers import ROOT


RELEASED = ROOT / "tests" / "released"
RELEASES = sorted(path.name for path in RELEASED.glob("[0-9]*"))
# The shapes whose results a later release corrected. Insulation has had edges since 0.2.0.
CORRECTED = {"0.1.0": ["vertical_tank", "duct"]}


@pytest.fixture(params=RELEASES)
def release(request, natconv):
    shutil.copytree(RELEASED / request.param, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    return request.param


def test_this_version_is_not_that_of_a_release():
    """`--resume` tells the parts of two releases apart by their version alone."""
    assert __version__ not in RELEASES


def settings_in(name):
    record = json.loads(pl.read_parquet_metadata(name)["natconv_batch"])
    return record["settings"] | {"format": record["format"]}


def assert_same_results(release, then, now):
    then, now = (table.cast({pl.Enum: pl.String, pl.Categorical: pl.String}) for table in (then, now))
    is_kept = ~pl.col("geometry").is_in(CORRECTED.get(release, []))
    assert_frame_equal(now.filter(is_kept), then.filter(is_kept), rel_tol=1e-9)


def test_its_config_gives_its_results_again(natconv, release):
    assert natconv("audit", "lists/east.csv", "--config", "site.toml", "-o", "again.parquet").code == 0
    then = read_table("result.parquet")
    assert_same_results(release, then, read_table("again.parquet")[:, : then.width])
    assert settings_in("result.parquet").items() <= settings_in("again.parquet").items()


def test_its_result_can_be_calculated_again(natconv, release):
    # The result holds the sweep's rows already.
    config = Path("site.toml").read_text("utf-8")
    Path("site.toml").write_text(re.sub(r"\[vary\]\n.*", "", config), "utf-8")
    assert natconv("audit", "result.parquet", "--config", "site.toml", "-o", "again.parquet").code == 0
    then = read_table("result.parquet")
    assert_same_results(release, then, read_table("again.parquet")[:, : then.width])


def test_its_folder_is_taken_up_again(natconv, release):
    rows = pl.read_parquet("parts/*.parquet").height
    run = natconv("audit", "lists", "--config", "site.toml", "-o", "parts/", "--resume")
    assert (run.code, "2 written, 0 kept, 0 failed" in run.err) == (0, True)
    assert pl.read_parquet("parts/*.parquet").height == rows
