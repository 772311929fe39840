"""Every open-surface method against ht or the printed formula, on both sides of every edge."""

import math
import operator
import re

import ht
import pytest
from pytest import approx

from natconv_batch.catalog.correlation import correlations_of
from natconv_batch.catalog.geometries import CORRELATIONS, GEOMETRIES
from natconv_batch.catalog.notation import symbol_of, written
from natconv_batch.formula import Formula, named
from tests.helpers import fluid_at, one

PR = 0.9
FUNCTIONS = {"ln": math.log, "sin": math.sin, "cos": math.cos, "abs": abs, "max": max, "min": min}
FUNCTIONS["where"] = lambda condition, then, otherwise: then if condition else otherwise
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": pow}
OPERATORS[">"] = operator.gt


def psi(constant):
    return 1 + (constant / PR) ** (9 / 16)


def law(constant, exponent, base=0):
    return lambda ra: base + constant * ra**exponent


def plate(ra):
    return ht.Nu_vertical_plate_Churchill(PR, ra / PR)


def pipe(ra):
    return ht.Nu_horizontal_cylinder_Churchill_Chu(PR, ra / PR)


def morgan(ra):
    return ht.Nu_horizontal_cylinder_Morgan(PR, ra / PR)


# Sizes that make the characteristic length 1 m.
SIZES = {
    "vertical_plate": {"height_m": 1, "width_m": 1},
    "horizontal_plate_up": {"length_m": 4, "width_m": 4},
    "horizontal_plate_down": {"diameter_m": 4},
    "horizontal_cylinder": {"diameter_m": 1, "length_m": 1},
    "sphere": {"diameter_m": 1},
    "cube": {"length_m": 0.5},
    "short_cylinder": {"diameter_m": 1},
    "irregular_solid": {"length_m": 1, "area_m2": 1},
}

# Each method as: lowest Ra, formula, edge, formula, ..., highest Ra. None is no limit.
RA_RANGES = {
    ("vertical_plate", "churchill_chu"): (0.1, plate, 1e12),
    ("vertical_plate", "churchill_chu_laminar"): (0.1, law(0.67 / psi(0.492) ** (4 / 9), 1 / 4, 0.68), 1e9),
    ("vertical_plate", "power_law"): (1e4, law(0.59, 1 / 4), 1e9, law(0.1, 1 / 3), 1e13),
    ("vertical_plate", "holman"): (0.1, plate, 1e4, law(0.59, 1 / 4), 1e9, law(0.1, 1 / 3), 1e13),
    ("vertical_plate", "eckert_jackson"): (1e4, law(0.59, 1 / 4), 1e9, law(0.021, 0.4), 1e13),
    ("horizontal_plate_up", "power_law"): (1e4, law(0.54, 1 / 4), 1e7, law(0.15, 1 / 3), 1e11),
    ("horizontal_plate_up", "holman"): (2e4, law(0.54, 1 / 4), 8e6, law(0.15, 1 / 3), 1e11),
    ("horizontal_plate_up", "mcadams"): (1e5, law(0.54, 1 / 4), 2e7, law(0.14, 1 / 3), 3e10),
    ("horizontal_plate_down", "power_law"): (1e5, law(0.27, 1 / 4), 1e11),
    ("horizontal_plate_down", "holman"): (1e5, law(0.27, 1 / 4), 1e11),
    ("horizontal_plate_down", "mcadams"): (3e5, law(0.27, 1 / 4), 3e10),
    ("horizontal_cylinder", "churchill_chu"): (1e-5, pipe, 1e12),
    ("horizontal_cylinder", "churchill_chu_laminar"): (
        1e-6,
        law(0.518 / psi(0.559) ** (4 / 9), 1 / 4, 0.36),
        1e9,
    ),
    ("horizontal_cylinder", "holman"): (
        *(None, law(0.4, 0), 1e-5, pipe, 1e4),
        *(law(0.53, 1 / 4), 1e9, law(0.13, 1 / 3), 1e12),
    ),
    # ht writes the last exponent as 0.333.
    ("horizontal_cylinder", "morgan"): (
        *(1e-10, morgan, 1e-2, morgan, 1e2, morgan, 1e4),
        *(morgan, 1e7, law(0.125, 1 / 3), 1e12),
    ),
    ("sphere", "churchill"): (None, law(0.589 / psi(0.469) ** (4 / 9), 1 / 4, 2), 1e11),
    ("sphere", "yuge"): (1, law(0.43, 1 / 4, 2), 1e5),
    ("cube", "holman"): (1e4, law(0.52, 1 / 4), 1e9),
    ("short_cylinder", "holman"): (1e4, law(0.775, 0.21), 1e6),
    ("irregular_solid", "holman"): (1e4, law(0.52, 1 / 4), 1e9),
}


def at(geometry, method, ra, delta_t=10, pr=PR, **sizes):
    row = {"geometry": geometry, "method": method, "t_surface_c": 20 + delta_t, "t_ambient_c": 20}
    return one(row | (sizes or SIZES[geometry]) | fluid_at(ra, pr, 1, delta_t))


@pytest.mark.parametrize(("geometry", "method"), RA_RANGES)
def test_each_band_and_both_ends_of_the_range(geometry, method):
    edges, formulas = RA_RANGES[geometry, method][::2], RA_RANGES[geometry, method][1::2]
    for low, formula, high in zip(edges, formulas, edges[1:], strict=False):
        for ra in ((low or high * 1e-6) * (1 + 1e-9), high * (1 - 1e-9)):
            result = at(geometry, method, ra)
            assert (result["rayleigh"], result["nusselt"]) == approx((ra, formula(ra)), rel=1e-11)
            assert result["calc_status"] == "ok" or "churchill_full" in result["calc_note"]
    for edge, formula, factor in ((edges[0], formulas[0], 1 - 1e-9), (edges[-1], formulas[-1], 1 + 1e-9)):
        if edge:
            result = at(geometry, method, edge * factor)
            assert result["nusselt"] == approx(formula(edge * factor), rel=1e-11)
            note = f"Ra is outside the range of {result['correlation']} ("
            margin = CORRELATIONS[result["correlation"]].limits[0].margin
            if far := margin and (margin.high if factor > 1 else margin.low):
                assert result["calc_status"] == "ok"
                result = at(geometry, method, far * factor)
            assert (result["calc_status"], result["calc_note"].startswith(note)) == ("warning", True)


@pytest.mark.parametrize(
    ("ra", "formula", "status"),
    [
        (0.99, law(0.96, 1 / 6), "warning"),
        (199, law(0.96, 1 / 6), "ok"),
        (201, law(0.59, 1 / 4), "ok"),
        (9999, law(0.59, 1 / 4), "ok"),
        (10_001, law(0.54, 1 / 4), "warning"),  # the table has a hole here
        (9e6, law(0.15, 1 / 3), "ok"),
    ],
)
def test_small_open_plates(ra, formula, status):
    result = at("horizontal_plate_up", "ashrae", ra)
    assert (result["nusselt"], result["calc_status"]) == (approx(formula(ra)), status)


def test_amato_tien_is_for_water():
    assert at("sphere", "amato_tien", 1e8, pr=5)["nusselt"] == approx(52)
    statuses = [at("sphere", "amato_tien", ra, pr=5)["calc_status"] for ra in (2.9e5, 3.1e5, 7.9e8, 8.1e8)]
    assert statuses == ["warning", "ok", "ok", "warning"]
    assert "Pr is outside" in at("sphere", "amato_tien", 1e8, pr=0.7)["calc_note"]


def test_hot_air_does_not_trip_the_sphere():
    result = one(geometry="sphere", diameter_m=0.2, t_surface_c=400, t_ambient_c=20)
    assert result["prandtl"] < 0.7
    assert result["calc_status"] == "ok"


def test_regime_turns_at_a_billion():
    regimes = [at("vertical_plate", None, ra)["regime"] for ra in (0.999e9, 1.001e9)]
    assert regimes == ["laminar", "turbulent"]


@pytest.mark.parametrize(("facing", "opposite"), [("up", "down"), ("down", "up")])
def test_a_cold_face_acts_as_the_opposite_hot_one(facing, opposite):
    cold = at(f"horizontal_plate_{facing}", None, 1e8, delta_t=-10)
    hot = at(f"horizontal_plate_{opposite}", None, 1e8)
    assert (cold["correlation"], cold["nusselt"]) == (hot["correlation"], approx(hot["nusselt"]))
    assert cold["q_conv_w"] < 0 < cold["h_conv_w_m2k"]


def test_a_cylinder_is_a_plate_until_it_is_slender():
    ra = 1e8
    limit = 35 / (ra / PR) ** 0.25
    stout, slender = (
        at("vertical_cylinder", None, ra, height_m=1, diameter_m=limit * f) for f in (1.001, 0.999)
    )
    assert stout["nusselt"] == approx(plate(ra), rel=1e-11)
    expected = ht.Nu_vertical_cylinder_Popiel_Churchill(PR, ra / PR, 1, limit * 0.999)
    assert slender["nusselt"] == approx(expected, rel=1e-11)
    as_plate = at("vertical_cylinder", "power_law", ra, height_m=1, diameter_m=limit * 0.999)
    assert as_plate["nusselt"] == approx(59)
    assert "at least 35" in as_plate["calc_note"]


@pytest.mark.parametrize("tilt", [0, 30, 59.9, 60.1, 80, 90])
@pytest.mark.parametrize("ra", [1e7, 0.99e9, 1.01e9, 1e11])
def test_inclined_plates(tilt, ra):
    cos, sin = math.cos(math.radians(tilt)), math.sin(math.radians(tilt))
    upright = plate(ra * cos if tilt < 90 else 0)
    level = 1 / 3  # A/p of a plate 1 m by 2 m
    ra_level = ra * level**3
    open_face = (law(0.54, 1 / 4) if ra_level * sin < 1e7 else law(0.15, 1 / 3))(ra_level * sin)
    trapped = 0 if tilt <= 60 and ra * cos < 1e9 else 0.27 * ra_level**0.25
    for facing, across in (("up", open_face), ("down", trapped)):
        result = at(f"inclined_plate_{facing}", None, ra, length_m=1, width_m=2, tilt_from_vertical_deg=tilt)
        assert result["h_conv_w_m2k"] == approx(0.03 * max(upright, across / level), rel=1e-11)


def test_g_cos_theta_is_published_for_the_trapped_face_alone():
    size = {"length_m": 1, "width_m": 1, "tilt_from_vertical_deg": 45}
    assert at("inclined_plate_down", "churchill_chu", 1e7, **size)["calc_status"] == "ok"
    assert "trapped face" in at("inclined_plate_up", "churchill_chu", 1e7, **size)["calc_note"]


@pytest.mark.parametrize(
    ("geometry", "method", "size", "h"),
    [
        ("vertical_plate", "simplified_air", {"height_m": 0.2}, 1.42 * (40 / 0.2) ** 0.25),
        ("vertical_plate", "simplified_air", {"height_m": 3}, 1.31 * 40 ** (1 / 3)),
        (
            "vertical_plate",
            "simplified_air",
            {"height_m": 0.2, "pressure_atm": 0.5},
            1.42 * (200 / 4) ** 0.25,
        ),
        ("vertical_plate", "simplified_air", {"height_m": 3, "pressure_atm": 8}, 4 * 1.31 * 40 ** (1 / 3)),
        ("horizontal_cylinder", "simplified_air", {"diameter_m": 0.2}, 1.32 * (40 / 0.2) ** 0.25),
        ("horizontal_cylinder", "simplified_air", {"diameter_m": 2}, 1.24 * 40 ** (1 / 3)),
        ("horizontal_plate_up", "simplified_air", {"diameter_m": 0.2}, 1.32 * (40 / 0.2) ** 0.25),
        ("horizontal_plate_up", "simplified_air", {"diameter_m": 2}, 1.52 * 40 ** (1 / 3)),
        ("horizontal_plate_down", "simplified_air", {"diameter_m": 0.2}, 0.59 * (40 / 0.2) ** 0.25),
        ("cube", "simplified_air", {"length_m": 0.2}, 1.052 * (40 / 0.2) ** 0.25),
        ("vertical_cylinder", "simplified_electronics", {"height_m": 0.2, "diameter_m": 1}, 1.42 * 200**0.25),
        ("horizontal_cylinder", "simplified_electronics", {"diameter_m": 0.2}, 1.32 * 200**0.25),
        (
            "horizontal_plate_up",
            "simplified_electronics",
            {"length_m": 0.3, "width_m": 0.15},
            1.32 * 200**0.25,
        ),
        (
            "horizontal_plate_down",
            "simplified_electronics",
            {"area_m2": 0.05, "perimeter_m": 1},
            0.59 * 200**0.25,
        ),
        ("sphere", "simplified_electronics", {"diameter_m": 0.2}, 1.92 * 200**0.25),
        ("circuit_board_component", None, {"length_m": 0.01}, 2.44 * 4000**0.25),
        ("small_component", None, {"length_m": 0.01}, 3.53 * 4000**0.25),
    ],
)
def test_simplified_relations(geometry, method, size, h):
    result = one(size, geometry=geometry, method=method, t_surface_c=60, t_ambient_c=20)
    assert result["h_conv_w_m2k"] == approx(h, rel=1e-12)


@pytest.mark.parametrize(
    ("geometry", "size", "length", "area"),
    [
        ("vertical_plate", {"height_m": 2, "width_m": 3}, 2, 6),
        ("vertical_plate", {"height_m": 2, "length_m": 3}, 2, 6),
        ("vertical_plate", {"height_m": 2, "width_m": 3, "area_m2": 5}, 2, 5),
        ("vertical_cylinder", {"length_m": 2, "diameter_m": 3}, 2, 6 * math.pi),
        ("horizontal_plate_up", {"length_m": 2, "width_m": 3}, 0.6, 6),
        ("horizontal_plate_up", {"diameter_m": 2}, 0.5, math.pi),
        ("horizontal_plate_down", {"area_m2": 3, "perimeter_m": 12}, 0.25, 3),
        ("sphere", {"diameter_m": 2}, 2, 4 * math.pi),
        ("cube", {"length_m": 2}, 4, 24),
        ("short_cylinder", {"diameter_m": 2}, 2, 6 * math.pi),
    ],
)
def test_length_and_area(geometry, size, length, area):
    result = one(size, geometry=geometry, t_surface_c=60, t_ambient_c=20)
    assert (result["characteristic_length_m"], result["surface_area_m2"]) == approx((length, area))


def test_no_two_correlations_share_a_name():
    declared = {c for g in GEOMETRIES.values() for m in g.methods.values() for c in correlations_of(m.rule)}
    assert len({correlation.name for correlation in declared}) == len(declared)


def test_fujii_imura():
    def nusselt(geometry, ra, tilt=None):
        size = {"length_m": 1, "width_m": 1, "tilt_from_vertical_deg": tilt}
        return at(geometry, "fujii_imura", ra, **size)["nusselt"]

    assert nusselt("horizontal_plate_up", 4.99e8) == approx(0.16 * 4.99e8 ** (1 / 3))
    assert nusselt("horizontal_plate_up", 5.01e8) == approx(0.13 * 5.01e8 ** (1 / 3))
    assert nusselt("horizontal_plate_down", 1e10) == nusselt("inclined_plate_down", 1e10, 88.1) == approx(58)
    assert nusselt("inclined_plate_down", 2e8, 60) == approx(56)
    assert nusselt("inclined_plate_down", 1e8 / math.cos(math.radians(87.9)), 87.9) == approx(56)
    assert nusselt("inclined_plate_up", 0.99e8 * PR, 60) == approx(0.56 * (0.99e8 * PR / 2) ** 0.25)
    assert nusselt("inclined_plate_up", 2e8, 60) == approx(
        56 + 0.14 * (2e8 ** (1 / 3) - (1e8 * PR) ** (1 / 3))
    )


def test_fujii_imura_takes_its_properties_nearer_the_wall():
    plate = {"geometry": "tank top", "method": "fujii_imura", "fluid": "air_holman", "diameter_m": 1}
    result = one(plate, t_surface_k=425, t_ambient_k=325)
    assert result["rayleigh"] == approx(9.80665 / 350 * 100 * 0.689 / 25.90e-6**2)


@pytest.mark.parametrize(("t_surface", "bar"), [(-120, 20), (-60, 1), (150, 1), (1500, 1)])
def test_the_polynomial_that_stands_for_psi_in_air(t_surface, bar):
    result = one(geometry="pipe", diameter_m=0.1, t_surface_c=t_surface, t_ambient_c=-122, pressure_bar=bar)
    pr, ra = result["prandtl"], result["rayleigh"]
    assert result["nusselt"] == approx(ht.Nu_horizontal_cylinder_Churchill_Chu(pr, ra / pr), rel=3e-12)


def test_every_formula_reads_back_as_it_is_printed():
    """Each symbol becomes a quotient if it is written as one, so a missing bracket changes the value."""

    def spelt(leaf):
        return "7/3" if "/" in symbol_of(leaf) else "1.7"

    def value(formula):
        if not isinstance(formula, Formula):
            return formula
        if formula.op in ("symbol", "named"):
            return eval(spelt(formula))
        return (FUNCTIONS | OPERATORS)[formula.op](*map(value, formula.args))

    def steps(formula):
        if isinstance(formula, Formula):
            if formula.op == "named" and not formula.data.brief:
                yield formula.args[0]
            for arg in formula.args:
                yield from steps(arg)

    for correlation in CORRELATIONS.values():
        for formula in steps(named("Nu", correlation.nusselt)):
            text = re.sub(r"\|(.*)\|", r"abs(\1)", written(formula, spelt))
            text = text.replace("×", "*").replace("^", "**").replace("≤", "<=").replace("≥", ">=")
            assert eval(text, dict(FUNCTIONS)) == approx(value(formula), rel=1e-5), correlation.name
    assert "(p/p₀)^(1/2)" in written(next(steps(CORRELATIONS["vertical_simplified_air_laminar"].nusselt)))
