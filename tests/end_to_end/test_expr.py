"""Walls, exchangers and boiling, against ht and values worked by hand."""

import math

import ht
import polars as pl
import pytest
from pytest import approx

from natconv_batch import expr


def value(expression):
    return pl.select(expression).item()


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (expr.tube_wall_coefficient(16, 0.02, 0.03), 1 / (ht.R_cylinder(0.02, 0.03, 16, 1) * math.pi * 0.02)),
        (expr.series(10, 20, 20), 5),
        (expr.series(10, 0), 0),
        (expr.parallel(3, 4, 5), 12),
        (expr.overall_u(100, 50, wall_w_m2k=100, fouling_m2k_w=0.01), 20),
        (expr.overall_ua(100, 1, 25, 2, resistance_k_w=0.02), 20),
        (expr.fouling_resistance(0.001, 2), 5e-4),
        (expr.fouled_u(1000, 5e-4, 1e-3, other_area_ratio=2), 500),
        (expr.lmtd(100, 60, 30, 40.2), ht.LMTD(100, 60, 30, 40.2)),
        (expr.lmtd(100, 60, 30, 40.2, counterflow=False), ht.LMTD(100, 60, 30, 40.2, counterflow=False)),
        (expr.lmtd(100, 60, 30, 70 - 2e-9), 30 + 1e-9),
        (expr.lmtd(100, 30, 30, 70), 0),
        (expr.lmtd(100, 60, 30, 100), 0),
        (expr.duty(500, 2, 30), 30_000),
        (expr.thom_superheat(0.25e6, 8.7e6), 11.25 / math.e),
        (expr.thom_heat_flux(11.25 / math.e, 8.7e6), 0.25e6),
        (expr.colburn_stanton(0.004, 8), 0.0005),
        (expr.colburn_nusselt(4.99e5, 0.7), ht.Nu_horizontal_plate_laminar_Baehr(4.99e5, 0.7)),
        (expr.colburn_nusselt(1e10, 8), 0.074e8),
    ],
)
def test_values(expression, expected):
    assert value(expression) == approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "expression",
    [
        expr.lmtd(100, 20, 30, 70),
        expr.lmtd(30, 40, 100, 60),
        expr.lmtd(60, 90, 20, 30),
        expr.lmtd(90, 60, -500, -400),
        expr.wall_coefficient(1, 0),
        expr.tube_wall_coefficient(16, 0.03, 0.02),
        expr.series(10, -20),
        expr.parallel(1, float("nan")),
        expr.thom_superheat(1e5, 21e6),
    ],
)
def test_nonsense_is_null(expression):
    assert value(expression) is None


def test_names_expressions_and_numbers_mix():
    rows = pl.DataFrame({"h": [10, None]})
    assert rows.select(expr.series("h", pl.col("h") * 2, 20))["series"].to_list() == [approx(5), None]
