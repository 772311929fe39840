"""A new kind of surroundings needs only its own class. This runs the recipe of CONTRIBUTING.md."""

import math
import re

import pytest
from pytest import approx

from natconv_batch import audit, explain
from natconv_batch.catalog import units
from natconv_batch.catalog.column_types import Column
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.frame.job import job_for
from natconv_batch.model.exterior import kinds
from natconv_batch.reading.headers import recognition
from natconv_batch.tracing.caching import once_for_all_patterns
from natconv_batch.tracing.row import Row
from natconv_batch.tracing.table_setup import Setup
from tests.helpers import PIPE, PIPE_W, ROOT, table

BATH = PIPE | {"h_bath_w_m2k": 50.0, "t_surface_c": None, "t_process_c": 150.0}
LAGGED = BATH | {"insulation_thickness_m": 0.05, "insulation_k_w_mk": 0.04}


@pytest.fixture
def _with_the_recipe(monkeypatch):
    recipe = re.search(
        r"```python\n([^`]*class InBath[^`]*)```", (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    )
    exec(recipe[1], found := {"__name__": __name__})
    column = Column("h_bath", "", units.HEAT_TRANSFER_COEFFICIENT)
    monkeypatch.setitem(COLUMNS, column.name, column)
    monkeypatch.setitem(recognition.NAMES, column.name, (column, column.quantity.units[0]))
    monkeypatch.setattr(kinds, "EXTERIORS", [found["InBath"], *kinds.EXTERIORS])
    yield
    job_for.cache_clear()
    recognition.recognise.cache_clear()


def through_insulation(thickness):
    outer = 0.0603 + 2 * thickness
    return 130 / (math.log(outer / 0.0603) / (2 * math.pi * 0.04) + 1 / (50 * math.pi * outer))


@pytest.mark.usefixtures("_with_the_recipe")
def test_it_works_beside_other_rows_and_with_other_features():
    proposal = {"proposed_insulation": "cork", "proposed_thickness_m": 0.1, "relative_humidity": 0.5}
    options = {"materials": {"cork": {"k_w_mk": 0.04}}, "uncertainty": True}
    rows = table(BATH, LAGGED | proposal, PIPE, LAGGED | {"insulation_missing": 0.5})
    results = audit(rows, **options)
    bare = 50 * math.pi * 0.0603 * 130
    expected = [bare, through_insulation(0.05), PIPE_W, (bare + through_insulation(0.05)) / 2]
    assert results["q_total_w"].to_list() == approx(expected, rel=1e-3)
    assert results["q_proposed_w"][1] == approx(through_insulation(0.1))
    assert results["burn_risk", "dew_point_margin_k", "q_conv_w", "rayleigh"].row(1) == (None,) * 4
    assert results["q_high_w"][0] == approx(1.3 * bare)
    assert "q_bath = " in explain(rows, 2, **options)


def test_caching_for_one_pattern_is_an_error():
    class Model:
        row = Row.alone(Setup({}), {})

        @once_for_all_patterns
        def value(self):
            return 1.0

    with pytest.raises(RuntimeError, match="cached for one pattern"):
        Model.row.per_pattern(lambda: Model().value)
    assert Model().value == 1
