"""Paying only for what is wanted: some of the results, and a codec that suits the table."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from pyarrow import parquet

from data import ragged
from data.generate import every_method, surfaces
from natconv_batch import InputError, audit, evaluate
from natconv_batch.frame.job import Job
from natconv_batch.reading.settings import Conventions, Settings
from natconv_batch.reading.table_layout import layout_of
from tests.helpers import PIPE, ROOT, table

SITE = {"hours_per_year": 8000, "efficiency": 0.8, "price_per_kwh": 0.05, "proposed_thickness_mm": 50}
SITE |= ragged.SITE
ABSURD = table(PIPE | {"diameter_m": 1e150}, PIPE | {"length_m": 1e308}, PIPE | {"t_surface_c": 1e90})
LINES = ragged.line_list(300).with_columns(diameter_m=pl.col("diameter_mm") / 1000).drop("diameter_mm")
LINES = pl.concat([LINES, every_method(300, bad=0.2), ABSURD], how="diagonal_relaxed")
PLANT = (ROOT / "data" / "plant.csv", "--config", ROOT / "data" / "plant.toml")


@pytest.mark.parametrize(
    "names",
    [
        ["calc_status"],
        ["h_conv_w_m2k", "q_total_w", "calc_note"],
        ["regime", "payback_years"],
        ["t_outer_c", "burn_risk"],
    ],
)
def test_values_and_statuses_are_those_of_a_full_run(names):
    chosen = audit(LINES, defaults=SITE, results=names)
    assert set(chosen.columns) == {*LINES.columns, *names, "calc_status"}
    assert_frame_equal(chosen, audit(LINES, defaults=SITE).select(chosen.columns), rel_tol=1e-12)


def test_steps_that_feed_no_result_are_dropped():
    def steps(*results):
        rows = surfaces(100)
        calculator = Job(layout_of(tuple(rows.columns), Settings(results=results), Conventions())).calculator
        calculator(rows)
        return len(calculator.planner.plans[0].program.code.steps)

    assert steps("h_conv") < steps()


@pytest.mark.parametrize("kind", [pl.DataFrame.lazy, pl.DataFrame.to_arrow, pl.DataFrame.to_pandas])
def test_every_kind_of_table(kind):
    result = evaluate(kind(table(PIPE)), results="q_total, H_CONV", prefix="x_", units="us")
    names = result.collect().columns if isinstance(result, pl.LazyFrame) else pl.DataFrame(result).columns
    assert names[len(PIPE) :] == ["x_h_conv_btu_h_ft2_f", "x_q_total_btu_h", "x_calc_status"]


def test_a_plus_keeps_the_usual_results():
    assert_frame_equal(evaluate(table(PIPE), results=["+q_total"]), evaluate(table(PIPE)))


@pytest.mark.parametrize(
    ("results", "message"),
    [
        (["q_totl_w"], "did you mean q_total_w"),
        (["heat"], "they are characteristic_length_m"),
        (["cost_per_year"], "only an audit gives"),
        (["q_total_btu_h"], "in si units, q_total_btu_h is q_total_w"),
        ([], "name at least one"),
    ],
)
def test_wrong_names(results, message):
    with pytest.raises(InputError, match=message):
        evaluate(table(PIPE), results=results)


@pytest.mark.parametrize("output", ["a.csv", "a.xlsx", "a.parquet", "parts/"])
def test_the_summary_and_report_need_no_column_written(natconv, output):
    flags = ("audit", *PLANT, "--group-by", "regime")
    whole = natconv(*flags, "-o", f"whole_{output}", "--totals", "whole.csv", "--report", "whole.html")
    some = natconv(*flags, "-o", output, "--totals", "t.csv", "--report", "r.html", "--results", "h_conv")
    assert (some.code, some.err) == (0, whole.err)
    assert_frame_equal(pl.read_csv("t.csv"), pl.read_csv("whole.csv"))
    assert Path("r.html").stat().st_size == pytest.approx(Path("whole.html").stat().st_size, rel=0.01)


def test_a_config_chooses_too_and_serves_every_command(natconv):
    table(PIPE).write_csv("a.csv")
    Path("c.toml").write_text('results = ["q_total"]\ncompression = "snappy"')
    assert natconv("run", "a.csv", "--config", "c.toml", "-o", "b.parquet").code == 0
    assert pl.read_parquet("b.parquet").columns == [*PIPE, "q_total_w", "calc_status"]
    assert codec_of("b.parquet") == "SNAPPY"
    assert "Nu" in natconv("explain", "a.csv", "--config", "c.toml", "--row", 1).out
    Path("c.toml").write_text('compression = "zip"')
    assert "compression must be auto, zstd" in natconv("run", "a.csv", "--config", "c.toml").err


def test_chosen_results_are_never_read_back_as_inputs():
    """The area already includes the count."""
    first = evaluate(table(PIPE | {"count": 3}), results=["surface_area", "q_total"])
    again = evaluate(first, prefix="new_")
    assert again["new_q_total_w"][0] == first["q_total_w"][0]


def test_resuming_redoes_parts_that_hold_other_columns(natconv):
    table(PIPE).write_csv("a.csv")
    natconv("run", "a.csv", "-o", "parts/", "--results", "q_total")
    assert "1 kept" in natconv("run", "a.csv", "-o", "parts/", "--results", "q_total", "--resume").err
    assert "0 kept" in natconv("run", "a.csv", "-o", "parts/", "--resume").err


def codec_of(path):
    return parquet.read_metadata(path).row_group(0).column(0).compression


def test_the_codec_suits_the_table(natconv):
    noise = surfaces(140_000)
    random = np.random.default_rng(0)
    noise = noise.with_columns(pl.col(pl.Float64) * random.uniform(0.99, 1, noise.height))
    noise.write_parquet("noise.parquet")
    noise.select("geometry", "diameter_m", t_surface_c=90, t_ambient_c=20).with_columns(
        serial=pl.row_index().hash().cast(pl.String)
    ).write_parquet("text.parquet")
    natconv("run", "noise.parquet", "-o", "a.parquet")
    natconv("run", "noise.parquet", "-o", "b.parquet", "--compression", "zstd")
    natconv("run", "noise.parquet", "text.parquet", "-o", "joined.parquet")
    natconv("run", "text.parquet", "-o", "c.parquet", "--results", "q_total")
    assert [codec_of(f"{name}.parquet") for name in ("a", "b", "joined", "c")] == [
        "LZ4",
        "ZSTD",
        "LZ4",
        "ZSTD",
    ]
    assert_frame_equal(pl.read_parquet("a.parquet"), pl.read_parquet("b.parquet"))
