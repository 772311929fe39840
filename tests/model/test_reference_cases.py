"""Published results, each with its source and tolerance, from data/reference."""

import polars as pl
import pytest

from tests.helpers import ROOT, one

CASES = [
    case
    for path in sorted((ROOT / "data" / "reference").glob("*.csv"))
    for case in pl.read_csv(path, infer_schema_length=None).to_dicts()
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case_id"])
def test_published_result(case):
    assert one(case)[case["expect_column"]] == pytest.approx(
        case["expect_value"], abs=case["expect_tolerance"]
    )
