"""Layers between walls, against the printed formulas and ht, on both sides of each edge."""

import math

import ht
import pytest
from pytest import approx

from tests.helpers import PIPE, SIGMA, fluid_at, one

GAS, LIQUID, ASPECT = 0.8, 5, 20
SIZES = {
    "vertical_gap": {"gap_m": 1, "height_m": ASPECT, "width_m": 1},
    "vertical_annulus": {"inner_diameter_m": 2, "diameter_m": 4, "height_m": ASPECT},
    "horizontal_gap": {"gap_m": 1, "length_m": ASPECT, "width_m": 1},
    "tilted_gap": {"gap_m": 1, "length_m": ASPECT, "width_m": 1},
    "horizontal_annulus": {"inner_diameter_m": 2, "diameter_m": 4, "length_m": 1},
    "spherical_annulus": {"inner_diameter_m": 2, "diameter_m": 4},
}


def at(geometry, ra, pr, method=None, delta_t=10, **cells):
    walls = {"geometry": geometry, "method": method, "t_surface_c": 20 + delta_t, "t_other_wall_c": 20}
    return one(walls | SIZES[geometry] | fluid_at(ra, pr, 1) | cells)


def upright_gas(ra):
    return (0.197 * ra**0.25 if ra < 2e5 else 0.073 * ra ** (1 / 3)) / ASPECT ** (1 / 9)


def macgregor(ra):
    return 0.42 * ra**0.25 * LIQUID**0.012 / ASPECT**0.3


def law(constant, exponent):
    return lambda ra: max(constant * ra**exponent, 1)


STILL = law(1, 0)
# From Ra, to Ra, formula, status.
RA_RANGES = {
    ("vertical_gap", GAS, None): [
        (1, 2000, STILL, "ok"),
        (2000, 6000, lambda ra: max(upright_gas(ra), 1), "ok"),
        (6000, 2e5, upright_gas, "ok"),
        (2e5, 1.1e7, upright_gas, "ok"),
        (1.1e7, 1e8, upright_gas, "warning"),
    ],
    ("vertical_annulus", LIQUID, None): [
        (1, 2000, STILL, "ok"),
        (2000, 1e4, macgregor, "warning"),
        (1e4, 1e6, macgregor, "ok"),
        (1e6, 1e7, macgregor, "warning"),
        (1e7, 1e9, law(0.046, 1 / 3), "ok"),
    ],
    ("horizontal_gap", GAS, None): [
        (1, 1700, STILL, "ok"),
        (1700, 7000, law(0.059, 0.4), "ok"),
        (7000, 3.2e5, law(0.212, 1 / 4), "ok"),
        (3.2e5, 1e12, law(0.061, 1 / 3), "ok"),
    ],
    ("horizontal_gap", LIQUID, None): [
        (1, 1700, STILL, "ok"),
        (1700, 6000, law(0.012, 0.6), "ok"),
        (6000, 37000, law(0.375, 0.2), "ok"),
        (37000, 1e8, law(0.13, 0.3), "ok"),
        (1e8, 1e12, law(0.057, 1 / 3), "ok"),
    ],
    ("horizontal_annulus", LIQUID, "holman"): [
        (1, 6000, law(0.11, 0.29), "warning"),
        (6000, 1e6, law(0.11, 0.29), "ok"),
        (1e6, 1e8, law(0.4, 0.2), "ok"),
    ],
    ("spherical_annulus", GAS, "holman"): [(120, 1.1e9, law(0.228, 0.226), "ok")],
}


@pytest.mark.parametrize(("geometry", "pr", "method"), RA_RANGES)
def test_holmans_table(geometry, pr, method):
    for low, high, formula, status in RA_RANGES[geometry, pr, method]:
        for ra in (low * (1 + 1e-9), high * (1 - 1e-9)):
            result = at(geometry, ra, pr, method)
            assert (result["nusselt"], result["calc_status"]) == (approx(formula(ra), rel=1e-11), status)
            assert (result["regime"] == "conduction") == (formula(ra) == 1)


@pytest.mark.parametrize(
    ("geometry", "method"), [("horizontal_gap", None), ("horizontal_gap", "hollands"), ("tilted_gap", None)]
)
def test_a_level_layer_heated_from_above_conducts(geometry, method):
    result = at(geometry, 1e7, GAS, method, delta_t=-10, tilt_from_vertical_deg=90)
    assert (result["nusselt"], result["q_conv_w"]) == approx((1, -0.03 * ASPECT * 10))


def hollands(ra, tau):
    r = ra * math.cos(math.radians(tau))
    sine = math.sin(math.radians(1.8 * tau)) ** 1.6
    return 1 + 1.44 * max(1 - 1708 / r, 0) * (1 - 1708 * sine / r) + max((r / 5830) ** (1 / 3) - 1, 0)


@pytest.mark.parametrize("ra", [1000, 1800, 9000, 9e4])
def test_tilted_gap(ra):
    upright = max(upright_gas(ra), 1) if ra > 2000 else 1
    for tau in (0, 20, 45, 69.9, 70.1, 90):
        below, above = (
            at("tilted_gap", ra, GAS, delta_t=dt, tilt_from_vertical_deg=90 - tau) for dt in (10, -10)
        )
        sine = math.sin(math.radians(tau))
        steep = hollands(ra, 70) + (upright - hollands(ra, 70)) * (tau - 70) / 20
        assert below["nusselt"] == approx(hollands(ra, tau) if tau < 70 else steep)
        assert above["nusselt"] == approx(1 + (upright - 1) * sine)


def test_level_hollands_against_ht():
    # ht has his later, refined form, which differs by a few per cent.
    expected = ht.Nu_Nusselt_Rayleigh_Hollands(GAS, 1e5 / GAS)
    assert at("horizontal_gap", 1e5, GAS, "hollands")["nusselt"] == approx(expected, rel=0.05)
    assert at("horizontal_gap", 1e5, GAS, "hollands")["nusselt"] == approx(hollands(1e5, 0))


@pytest.mark.parametrize("ra", [10, 1e5])
def test_raithby_hollands_and_the_heat_across_annuli(ra):
    fluid = (GAS / (0.861 + GAS) * ra) ** 0.25
    cylinders = max(0.386 * fluid * (math.log(2) ** 4 / (2**-0.6 + 4**-0.6) ** 5) ** 0.25, 1)
    spheres = max(0.74 * fluid * (8**-4 / (2**-1.4 + 4**-1.4) ** 5) ** 0.25, 1)
    assert at("horizontal_annulus", ra, GAS)["q_conv_w"] == approx(
        2 * math.pi * cylinders * 0.03 * 10 / math.log(2)
    )
    assert at("spherical_annulus", ra, GAS)["q_conv_w"] == approx(math.pi * spheres * 0.03 * 8 * 10)


def test_an_annulus_by_any_two_of_its_sizes():
    results = [
        at("vertical_annulus", 1e5, GAS, gap_m=1, **{size: None})
        for size in ("inner_diameter_m", "diameter_m")
    ]
    expected = 2 * math.pi * upright_gas(1e5) * 0.03 * ASPECT * 10 / math.log(2)
    assert [result["q_conv_w"] for result in results] == approx([expected] * 2)
    assert "less than the outer" in at("spherical_annulus", 1e5, GAS, inner_diameter_m=5)["calc_note"]


@pytest.mark.parametrize(
    ("geometry", "area", "ratio"),
    [
        ("vertical_gap", ASPECT, 1),
        ("horizontal_annulus", 2 * math.pi, 1 / 2),
        ("spherical_annulus", 4 * math.pi, 1 / 4),
    ],
)
def test_a_vacuum_carries_radiation_alone(geometry, area, ratio):
    row = SIZES[geometry] | {
        "geometry": geometry,
        "fluid": "vacuum",
        "t_surface_k": 77,
        "t_other_wall_k": 300,
    }
    result = one(row, emissivity=0.05, emissivity_other_wall=0.2)
    assert result["q_total_w"] == approx(SIGMA * area * (77**4 - 300**4) / (1 / 0.05 + ratio * (1 / 0.2 - 1)))
    assert [result[name] for name in ("q_conv_w", "rayleigh", "regime", "calc_status")] == [
        0,
        None,
        "vacuum",
        "ok",
    ]
    assert (
        one(row, emissivity=0.2)["q_rad_w"] == one(row, emissivity=0.2, emissivity_other_wall=0.2)["q_rad_w"]
    )
    assert one(row, emissivity=0)["q_total_w"] == 0
    assert "emissivity" in one(row)["calc_note"]


def test_an_open_surface_in_a_vacuum():
    result = one(PIPE, fluid="vacuum", t_surface_c=None, power_w=100)
    assert 0.8 * SIGMA * math.pi * 0.0603 * ((result["t_outer_c"] + 273.15) ** 4 - 293.15**4) == approx(100)


@pytest.mark.parametrize("cell", ["insulation_thickness_m", "fouling_m2k_w", "emissivity_other_wall"])
def test_a_cell_that_plays_no_part_is_named(cell):
    assert at("vertical_gap", 1e5, GAS, **{cell: 0.1})["calc_note"].startswith(f"{cell} is not used")
