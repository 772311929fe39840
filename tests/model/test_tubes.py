"""Flow inside tubes, against ht and the printed formulas."""

import math

import ht
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from tests.helpers import fluid_at, one

PR, LENGTH = 5, 50


def at(reynolds, richardson=1e-3, method=None, way="horizontal", delta_t=10):
    fluid = fluid_at(richardson * reynolds**2 * PR, PR, 1)
    tube = {"geometry": f"{way}_tube_inside", "method": method, "diameter_m": 1, "length_m": LENGTH}
    speed = reynolds * fluid["fluid_kinematic_viscosity_m2_s"]
    return one(tube | fluid, t_bulk_c=20, t_surface_c=20 + delta_t, velocity_m_s=speed)


def sieder_tate(re):
    return max(ht.laminar_entry_Seider_Tate(re, PR, LENGTH, 1), 3.66)


def gnielinski(re):
    return ht.turbulent_Gnielinski(re, PR, (0.79 * math.log(re) - 1.64) ** -2)


@pytest.mark.parametrize("way", ["horizontal", "vertical"])
@pytest.mark.parametrize(
    ("reynolds", "formula"),
    [
        (10, sieder_tate),
        (2299, sieder_tate),
        (2301, gnielinski),
        (9999, gnielinski),
        (100_000, gnielinski),
    ],
)
def test_forced_flow_by_reynolds_number(way, reynolds, formula):
    result = at(reynolds, way=way)
    assert (result["nusselt"], result["regime"], result["calc_status"]) == (
        approx(formula(reynolds)),
        "forced",
        "ok" if reynolds > 10 else "warning",  # so slow a stream cannot carry the heat
    )
    assert result["q_total_w"] == approx(formula(reynolds) * 0.03 * math.pi * LENGTH * 10)


def test_both_cooling_exponents():
    assert at(5e4, method="dittus_boelter", delta_t=-10)["nusselt"] == approx(
        ht.turbulent_Dittus_Boelter(5e4, PR, heating=False)
    )
    assert at(5e4, method="dittus_boelter_kreith", delta_t=-10)["nusselt"] == approx(
        0.023 * 5e4**0.8 * PR**0.33
    )


@pytest.mark.parametrize("reynolds", [1, 8, 500])
def test_a_named_method_out_of_range_is_flagged_and_never_negative(reynolds):
    result = at(reynolds, method="gnielinski")
    assert (result["nusselt"], result["calc_status"]) == (3.66, "warning")


def test_the_viscosity_at_the_wall():
    tube = {
        "geometry": "horizontal_tube_inside",
        "method": "sieder_tate",
        "diameter_m": 0.004,
        "length_m": 0.5,
    }
    result = one(tube, fluid="water", t_bulk_c=20, t_surface_c=80, velocity_m_s=0.3)
    mu, rho, pr = (PropsSI(name, "T", 293.15, "P", 101325, "Water") for name in ("V", "D", "Prandtl"))
    wall = PropsSI("V", "T", 353.15, "P", 101325, "Water")
    expected = ht.laminar_entry_Seider_Tate(0.3 * 0.004 * rho / mu, pr, 0.5, 0.004, mu, wall)
    assert (result["nusselt"], result["t_film_c"]) == approx((expected, 20), rel=1e-3)


@pytest.mark.parametrize(
    ("richardson", "regime"), [(0.099, "forced"), (0.101, "mixed"), (9.9, "mixed"), (10.1, "laminar")]
)
def test_buoyancy_in_a_level_tube(richardson, regime):
    graetz, grashof = 1000 * PR / LENGTH, richardson * 1e6
    mixed = 1.75 * (graetz + 0.012 * (graetz * grashof ** (1 / 3)) ** (4 / 3)) ** (1 / 3)
    result = at(1000, richardson)
    assert (result["nusselt"], result["regime"]) == (
        approx(sieder_tate(1000) if regime == "forced" else mixed),
        regime,
    )
    assert (result["calc_status"] == "warning") == (richardson > 10)


def test_turbulent_mixed_flow_in_a_level_tube():
    result = at(2400, 5)
    assert result["nusselt"] == approx(4.69 * 2400**0.27 * PR**0.21 * (5 * 2400**2) ** 0.07 * LENGTH**-0.36)


@pytest.mark.parametrize(
    ("reynolds", "delta_t", "sign"), [(300, 10, 1), (-300, -10, 1), (-300, 10, -1), (300, -10, -1)]
)
def test_buoyancy_aids_or_opposes_in_an_upright_tube(reynolds, delta_t, sign):
    free = ht.Nu_vertical_plate_Churchill(PR, 9 * 300**2 * LENGTH**3) / LENGTH
    result = at(reynolds, 9, way="vertical", delta_t=delta_t)
    assert result["nusselt"] == approx(abs(sieder_tate(300) ** 3 + sign * free**3) ** (1 / 3))
    assert ("opposes" in (result["calc_note"] or "")) == (sign < 0)


def test_still_fluid_in_an_upright_tube():
    tube = {"geometry": "vertical_tube_inside", "diameter_m": 1, "length_m": 2, "velocity_m_s": 0}
    result = one(tube | fluid_at(1e8, PR, 1), t_bulk_c=20, t_surface_c=30)
    assert (result["nusselt"], result["regime"]) == (
        approx(ht.Nu_vertical_plate_Churchill(PR, 8e8 / PR) / 2),
        "laminar",
    )
