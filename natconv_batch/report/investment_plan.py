"""The recommended measures as one programme of work: what to spend, and what comes back."""

from typing import NamedTuple

import polars as pl

from natconv_batch.pipeline.options import Options
from natconv_batch.totals.ledger import OF_MEASURES
from natconv_batch.totals.tally import Tally


class Programme(NamedTuple):
    """A total is None where no measure has that figure."""

    measures: int
    spend: float | None
    saving: float | None
    npv: float | None
    co2: float | None
    unpriced: int
    without_saving: int

    @property
    def payback(self) -> float | None:
        is_whole = self.spend is not None and not self.unpriced and not self.without_saving
        return (self.spend or 0) / self.saving if is_whole and self.saving and self.saving > 0 else None


def _programme(measures: int, sums: list[float], lacking: list[int]) -> Programme:
    spend, saving, npv, co2 = (
        None if n == measures else total for total, n in zip(sums, lacking, strict=True)
    )
    return Programme(measures, spend, saving, npv, co2, lacking[0], lacking[1])


def whole(tally: Tally) -> Programme:
    totals = tally.ledger.overall()
    sums = [totals[f"recommended_{name}"] for name in OF_MEASURES]
    lacking = [totals[f"rows_recommended_without_{name}"] for name in OF_MEASURES]
    return _programme(totals["rows_recommended"], sums, lacking)


def ranked(tally: Tally, options: Options) -> pl.DataFrame | None:
    """The listed measures in order, each with the spending so far and whether the budget covers it."""
    measures = tally.ledger.part("measures")
    if measures is None:
        return None
    spent = pl.col("investment").cast(pl.Float64).fill_null(0).cum_sum()
    limit = float("inf") if options.budget is None else options.budget * (1 + 1e-12)
    return measures.with_columns(spent=spent, is_funded=spent <= limit)


def funded(tally: Tally, options: Options) -> Programme:
    measures, everything = ranked(tally, options), whole(tally)
    if measures is None or options.budget is None or (everything.spend or 0) <= options.budget:
        return everything
    columns = measures.filter("is_funded").select(pl.col(OF_MEASURES).cast(pl.Float64))
    return _programme(columns.height, list(columns.sum().row(0)), list(columns.null_count().row(0)))
