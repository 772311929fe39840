"""Rules that every result, method and option must keep. They read the declarations, so they need no edit."""

import inspect
from functools import cache

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import natconv_batch
from data import generate, ragged
from natconv_batch import audit, evaluate, explain
from natconv_batch.catalog import units
from natconv_batch.catalog.geometries import GEOMETRIES
from natconv_batch.catalog.results import ADDITIONS, ALL_RESULTS, AUDIT_RESULTS, RESULTS
from natconv_batch.pipeline.option_list import OPTIONS
from tests.helpers import ROOT
from tests.model.test_correlations import RA_RANGES
from tests.model.test_reference_cases import CASES
from tests.random_tables import STOCK, random_table

WRITTEN = [*RESULTS, *AUDIT_RESULTS, *(result for group in ADDITIONS for result in group.results)]
ON_REQUEST = [f"+{result.name()}" for group in ADDITIONS if not group.needs_audit for result in group.results]
OF_AN_AUDIT = {"uncertainty": True, "stock": STOCK}


@cache
def rows():
    """Every column at random, with rows of each geometry and some that are made to give the rarer results."""
    tables = [random_table(1500, seed=0, shapes=0), ragged.every_column(100), generate.every_method(300)]
    freezing = {"geometry": "pipe", "diameter_m": 0.06, "length_m": 1, "t_process_c": 5, "t_ambient_c": -10}
    tables.append(pl.DataFrame([freezing | {"contents": "water"}]))
    return [table.with_columns(pl.col(pl.Enum).cast(pl.String)) for table in tables]


@cache
def audited():
    return [audit(table, results=ON_REQUEST, **OF_AN_AUDIT) for table in rows()]


def test_an_audit_gives_what_a_run_gives():
    for table, whole in zip(rows(), audited(), strict=True):
        run = evaluate(table, results=ON_REQUEST, uncertainty=True)
        # An audit reads more columns, so it may warn of more, or find a bad cell in one of them.
        is_computed = whole["calc_status"] != "error"
        assert is_computed.mean() > 0.4
        shared = [name for name in run.columns if name not in ("calc_status", "calc_note")]
        assert_frame_equal(*(one.filter(is_computed)[shared] for one in (whole, run)), rel_tol=1e-12)
        assert (whole["calc_status"] >= run["calc_status"]).all()


def test_no_heat_result_is_filled_where_the_total_is_null():
    def is_of_heat(result):
        is_yearly = "_per_year" in result.stem
        return is_yearly or result.quantity in (units.POWER, units.LOSS_PER_LENGTH, units.CONDENSATE)

    no_length = rows()[0].with_columns(length_m=None, area_m2=None)
    for results in (*audited(), audit(no_length, results=ON_REQUEST, **OF_AN_AUDIT)):
        without = results.filter(pl.col("q_total_w").is_null())
        names = [result.name() for result in WRITTEN if is_of_heat(result) and result.name() in results]
        assert [name for name in names if without[name].count()] == []
    assert without["h_conv_w_m2k"].count() > 100


@pytest.mark.parametrize("result", [r for r in WRITTEN if "calc_" not in r.stem], ids=lambda r: r.name())
def test_every_result_appears_in_explain(result):
    system = "us" if "mmbtu" in result.stem else "si"
    like = result.operands[0] if system == "us" else result.name()
    having = [table.filter(found[like].is_not_null()) for table, found in zip(rows(), audited(), strict=True)]
    example = next(table for table in having if table.height)[0]
    text = explain(example, units=system, defaults={"burn_limit_c": 60}, **OF_AN_AUDIT)
    assert f"\n  {result.name(system)}: " in text
    if result.formula is not None:
        assert f"\n  {result.symbol} = " in text


def test_a_derived_result_follows_its_operands():
    names = list(ALL_RESULTS)
    for name, result in ALL_RESULTS.items():
        assert set(result.operands) <= set(names[: names.index(name)]), name


def test_every_method_has_an_expected_value_from_outside_or_is_listed():
    def rule(geometry, method):
        return GEOMETRIES[geometry].method(method or next(iter(GEOMETRIES[geometry].methods), "")).rule

    published = [(case["geometry"], case.get("method")) for case in CASES]
    published = [
        (name, method) for name, method in published if name in GEOMETRIES and GEOMETRIES[name].methods
    ]
    known = {rule(*pair) for pair in (*RA_RANGES, *published)}
    lacking = {}  # shapes that share a method's formulas are listed once
    for name, geometry in GEOMETRIES.items():
        for method in geometry.methods:
            if rule(name, method) not in known:
                lacking.setdefault(rule(name, method), (name, method))
    listed = pl.read_csv(ROOT / "data" / "methods_without_cases.csv")["geometry", "method"].rows()
    assert set(lacking.values()) == set(listed), "add a case to data/reference, or list the method"


@pytest.mark.parametrize(
    "option", [one for one in OPTIONS if one.python is not None], ids=lambda one: one.key
)
def test_every_option_is_a_python_argument(option):
    functions = (natconv_batch.audit, natconv_batch.read_table, natconv_batch.write_report)
    assert any((option.python or option.key) in inspect.signature(one).parameters for one in functions)
