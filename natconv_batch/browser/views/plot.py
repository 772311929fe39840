"""Heat per area against temperature. Bare and insulated rows each lie in a band; a misread row does not."""

import math
from typing import Any, NamedTuple

import polars as pl

from natconv_batch.report.svg import round_values

WIDTH, HEIGHT = 680, 290
LEFT, RIGHT, TOP, BOTTOM = 62, WIDTH - 14, 12, HEIGHT - 42
_MOST_DECADES = 7
_CELL = 6  # pixels; of the rows that share one, only the largest is drawn


class Plot(NamedTuple):
    points: list[dict[str, Any]]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    x_unit: str
    y_unit: str
    box: tuple[int, ...] = (WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM)


def of_losses(rows: pl.DataFrame, degrees: str, flux_unit: str) -> Plot | None:
    t, flux, heat = pl.col("t_source_c"), pl.col("loss_per_area").abs(), pl.col("q_total_w").abs()
    rows = rows.filter(flux > 0, flux < 1e100, t.abs() < 1e100)
    if rows.is_empty():
        return None
    coldest, hottest, least, most = rows.select(a=t.min(), b=t.max(), c=flux.min(), d=flux.max()).row(0)
    xs, top = round_values(coldest - 1, hottest + 1, 8), math.floor(math.log10(most)) + 1
    bottom = max(math.floor(math.log10(least)), top - _MOST_DECADES)

    def across(value: Any) -> Any:
        return LEFT + (value - xs[0]) / (xs[-1] - xs[0]) * (RIGHT - LEFT)

    def up(decade: Any) -> Any:
        return BOTTOM - (decade - bottom) / (top - bottom) * (BOTTOM - TOP)

    points = (
        rows.select(
            "number",
            "label",
            "calc_status",
            x=across(t).round(1),
            y=up(flux.log10().clip(bottom)).round(1),
            radius=(2.5 + 8 * (heat / heat.max()).sqrt()).fill_nan(2.5).round(1),
            t=t,
            flux=flux,
        )
        .sort("radius", "number", descending=[True, False])
        .filter(pl.struct(pl.col("x", "y") // _CELL, "calc_status").is_first_distinct())
        .sort("calc_status", maintain_order=True)
    )
    return Plot(
        points.to_dicts(),
        [(round(across(x), 1), f"{x:,g}") for x in xs],
        [(round(up(decade), 1), f"{10.0**decade:,.12g}") for decade in range(bottom, top + 1)],
        degrees,
        flux_unit,
    )
