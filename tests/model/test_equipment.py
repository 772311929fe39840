"""Wind, whole items and fittings."""

import math

import ht
import numpy as np
import polars as pl
import pytest
from pytest import approx

from data.generate import every_method
from natconv_batch import evaluate
from tests.helpers import PIPE, fluid_at, one

PR = 0.9


def blown(reynolds, length=1, **size):
    """Still and windy results at Ra = 1e8, for a wind that gives this Re on `length`."""
    row = size | fluid_at(1e8, PR, 1) | {"t_surface_c": 30, "t_ambient_c": 20}
    return one(row), one(row, wind_m_s=reynolds * row["fluid_kinematic_viscosity_m2_s"] / length)


def blend(forced, natural, j, floor=0):
    return floor + ((forced - floor) ** j + (natural - floor) ** j) ** (1 / j)


@pytest.mark.parametrize(
    ("reynolds", "regime"), [(1e3, "mixed"), (3.3e4, "mixed"), (3.4e4, "forced"), (1e6, "forced")]
)
def test_pipe_in_wind(reynolds, regime):
    still, windy = blown(reynolds, geometry="pipe", diameter_m=1, length_m=1)
    forced = ht.Nu_cylinder_Churchill_Bernstein(reynolds, PR)
    assert windy["nusselt"] == approx(blend(forced, still["nusselt"], 4, 0.3), rel=1e-11)
    assert (windy["regime"], windy["correlation"].startswith("wind")) == (regime, forced > still["nusselt"])


@pytest.mark.parametrize("reynolds", [1e4, 4.99e5, 5.01e5, 1e7])
def test_plates_in_wind(reynolds):
    laminar = ht.Nu_horizontal_plate_laminar_Churchill_Ozoe(reynolds, PR)
    forced = laminar if reynolds < 5e5 else (0.037 * reynolds**0.8 - 871) * PR ** (1 / 3)
    for size, j in (
        ({"geometry": "wall", "height_m": 1}, 3),
        ({"geometry": "tank top", "diameter_m": 4}, 3.5),
    ):
        still, windy = blown(reynolds, **size)
        assert windy["nusselt"] == approx(blend(forced, still["nusselt"], j), rel=1e-11)


def test_sphere_in_wind():
    still, windy = blown(1e4, geometry="sphere", diameter_m=1)
    assert windy["nusselt"] == approx(
        blend(2 + (40 + 0.06 * 1e4 ** (2 / 3)) * PR**0.4, still["nusselt"], 4, 2)
    )
    assert "Re is outside" in blown(1e6, geometry="sphere", diameter_m=1)[1]["calc_note"]


def test_wind_crosses_a_riser_on_its_diameter():
    still, windy = blown(1e4, 0.1, geometry="riser", diameter_m=0.1, height_m=1)
    forced = ht.Nu_cylinder_Churchill_Bernstein(1e4, PR) * 0.03 / 0.1
    assert windy["h_conv_w_m2k"] == approx(blend(forced, still["h_conv_w_m2k"], 3, 0.3 * 0.03 / 0.1))


def test_a_dying_wind_meets_still_air():
    rows = every_method(5000)
    still = evaluate(rows)
    assert evaluate(rows, defaults={"wind_m_s": 0}).equals(still)
    breath = evaluate(rows, defaults={"wind_m_s": 1e-15})
    assert breath["q_total_w"].to_numpy() == approx(still["q_total_w"].to_numpy(), rel=1e-9)


def test_a_shape_with_no_wind_relation_says_so():
    assert "still air" in one(PIPE, geometry="cube", wind_m_s=2)["calc_note"]


LID = [{"geometry": f"horizontal_plate_{way}", "diameter_m": 1.5} for way in ("up", "down")]
PLAN = [{"geometry": f"horizontal_plate_{way}", "length_m": 3, "width_m": 0.8} for way in ("up", "down")]
FACES = {
    "box": [*[{"geometry": "wall", "height_m": 2, "width_m": width} for width in (3, 3, 0.8, 0.8)], *PLAN],
    "duct": [*[{"geometry": "wall", "height_m": 2, "width_m": 3}] * 2, *PLAN],
    "vertical_tank": [{"geometry": "vertical_cylinder", "height_m": 2, "diameter_m": 1.5}, *LID],
    "horizontal_tank": [
        {"geometry": "pipe", "diameter_m": 1.5, "length_m": 3},
        *[{"geometry": "wall", "height_m": 1.5, "area_m2": math.pi * 1.5**2 / 4}] * 2,
    ],
}
SIZE = {"length_m": 3, "width_m": 0.8, "height_m": 2, "diameter_m": 1.5}


@pytest.mark.parametrize("item", FACES)
@pytest.mark.parametrize(
    "heat",
    [
        {"t_surface_c": 90},
        {"heat_flux_w_m2": 400, "wind_m_s": 2},
        {"t_process_c": -30, "fouling_m2k_w": 0.5},
    ],
)
def test_an_item_is_the_sum_of_its_faces(item, heat):
    common = heat | {"t_ambient_c": 20, "emissivity": 0.5, "count": 2}
    whole, faces = (
        one(SIZE | common, geometry=item),
        pl.DataFrame([one(face | common) for face in FACES[item]]),
    )
    for name in ("surface_area_m2", "q_conv_w", "q_rad_w", "q_total_w"):
        assert whole[name] == approx(faces[name].sum(), rel=1e-9)
    assert whole["t_outer_c"] == approx(np.average(faces["t_outer_c"], weights=faces["surface_area_m2"]))
    assert whole["h_conv_w_m2k"] * whole["surface_area_m2"] * (whole["t_outer_c"] - 20) == approx(
        whole["q_conv_w"]
    )
    assert (whole["correlation"], whole["nusselt"]) == (faces["correlation"][0], approx(faces["nusselt"][0]))


def test_a_box_takes_a_power_or_an_area():
    box = SIZE | {"geometry": "box", "t_ambient_c": 20}
    assert one(box, power_w=900)["q_total_w"] == approx(900)
    assert one(box, t_surface_c=50, area_m2=10)["q_total_w"] == approx(
        one(box, t_surface_c=50)["q_total_w"] / 2
    )
    assert "height_m is empty" in one(box, t_surface_c=50, height_m=None)["calc_note"]


@pytest.mark.parametrize(
    ("fitting", "nps", "area"), [("valve", 1, 0.064), ("valve", 4, 0.435), ("flange", 12, 0.465)]
)
def test_fittings(fitting, nps, area):
    pipe = PIPE | {"diameter_m": None, "pipe_size_nps": nps}
    result = one(pipe, geometry=fitting)
    assert (result["surface_area_m2"], result["calc_status"]) == (approx(area), "ok")
    assert result["q_total_w"] == approx(one(pipe, area_m2=area)["q_total_w"])
    assert "is for NPS 1 to 12" in one(pipe, geometry=fitting, pipe_size_nps=16)["calc_note"]
