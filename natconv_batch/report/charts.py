"""The report's charts, each as an SVG image in a data URL."""

import math
from collections.abc import Sequence

import numpy as np
import polars as pl

from natconv_batch.catalog.correlation import RA
from natconv_batch.catalog.geometries import CORRELATIONS
from natconv_batch.report.svg import GREY, WIDTH, Picture, Scale, Ticks, room_for, round_ticks
from natconv_batch.report.words import words
from natconv_batch.text import harmless
from natconv_batch.totals.ledger import BINS_PER_DECADE

BLUE, TEAL, ORANGE, PALE = "#1f5f8b", "#3aa6a0", "#e08a3c", "#dcebdc"
_BARS = 25
_GROUPS = 15
_MOST_MARKERS = 60
_TOP, _BELOW, _RIGHT = 12, 44, WIDTH - 36  # margins


def _short(text: str, most: int) -> str:
    text = harmless(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def _beside(ticks: Ticks) -> float:
    """The room that an upright axis needs."""
    return room_for(text for _, text in ticks) + 32


def pareto(
    names: list[str], losses: np.ndarray, bins: pl.DataFrame, per_unit: float, unit: str, what: str
) -> str:
    """The largest losses one by one, beside the running share of all of them."""
    shown, labels = losses[:_BARS] / per_unit, [_short(name, 14) for name in names[:_BARS]]
    bottom = 230
    picture, ticks = Picture(bottom + max(room_for(labels) + 20, _BELOW)), round_ticks(0, shown[0])
    x, y = Scale(-0.7, max(len(shown), 6) - 0.3, _beside(ticks), 570), Scale(0, ticks[-1][0], bottom, _TOP)
    picture.axes(x, y, [], ticks, ("", f"{what}, {unit}"))
    for at, (label, loss) in enumerate(zip(labels, shown, strict=True)):
        picture.box((x(at - 0.4), x(at + 0.4)), (y(0), y(loss)), BLUE)
        picture.upright_text(x(at) + 4, bottom + 6, label, "end")

    bins = bins.sort("bin", descending=True)
    later = bins.select(pl.col("rows", "q_total_w").cum_sum()).filter(pl.col("rows") > len(losses))
    counts = np.r_[np.arange(len(losses) + 1), later["rows"]] / int(bins["rows"].sum())
    sums = np.r_[0, losses.cumsum(), later["q_total_w"]] / float(bins["q_total_w"].sum())
    shares = [(quarter / 4, f"{25 * quarter}%") for quarter in range(5)]
    x, y = Scale(0, 1, 655, _RIGHT + 12), Scale(0, 1, bottom, _TOP)
    picture.axes(x, y, shares, shares, ("Share of the rows, largest first", f"Share of the {what.lower()}"))
    picture.line(zip(map(x, counts), map(y, sums), strict=True), ORANGE, stroke_width=2.5)
    return picture.as_url()


def returns(spent: np.ndarray, saved: np.ndarray, funded: int, budget: float | None, currency: str) -> str:
    """The yearly saving against the money spent, measure by measure. The first `funded` are in the budget."""
    picture, spent, saved = Picture(240), np.r_[0, spent], np.r_[0, saved]
    across, up = round_ticks(0, spent[-1], 8), round_ticks(saved.min(), saved.max(), 5)
    x = Scale(0, across[-1][0], _beside(up), _RIGHT)
    y = Scale(up[0][0], up[-1][0], picture.height - _BELOW, _TOP)
    unit = f", {_short(currency, 12)}" if currency else ""
    picture.axes(x, y, across, up, (f"Spent, taking the measures in order{unit}", f"Saved a year{unit}"))
    points = list(zip(map(x, spent), map(y, saved), strict=True))
    picture.line([*points[: funded + 1], (points[funded][0], y(0))], "none", fill=BLUE, fill_opacity=0.1)
    picture.line(points[funded:], GREY, stroke_dasharray="2 3")
    picture.line(points[: funded + 1], BLUE, stroke_width=2.5)
    for at, (left, top) in enumerate(points if len(points) <= _MOST_MARKERS else ()):
        picture.add("circle", cx=left, cy=top, r=3, fill=BLUE if at <= funded else GREY)
    if budget is not None and budget < spent[-1]:
        picture.line([(x(budget), y.start), (x(budget), y.end)], ORANGE, stroke_width=2)
        picture.text(x(budget) + 5, y.start - 8, "Budget", "start", fill=ORANGE)
    return picture.as_url()


def _with_a_line_for_each(names: Sequence[str], ticks: Ticks, title: str) -> tuple[Picture, Scale, Scale]:
    """The first name is on top, at 0."""
    picture = Picture(26 + 27 * len(names) + _BELOW)
    x = Scale(ticks[0][0], ticks[-1][0], room_for(names) + 14, _RIGHT)
    y = Scale(len(names) - 0.5, -0.5, picture.height - _BELOW, 26)
    picture.axes(x, y, ticks, [], (title, ""))
    for at, name in enumerate(names):
        picture.text(x.start - 6, y(at) + 4, name, "end")
    return picture, x, y


def by_group(groups: pl.DataFrame, per_unit: float, unit: str) -> str:
    ways = {
        "Convection": ("loss_q_conv_w", BLUE),
        "Radiation": ("loss_q_rad_w", ORANGE),
        "Into the ground": ("other", GREY),
        "Cooling load": ("gain_q_total_w", TEAL),
    }
    heat = pl.col("loss_q_total_w") + pl.col("gain_q_total_w")
    other = pl.col("loss_q_total_w") - pl.col("loss_q_conv_w") - pl.col("loss_q_rad_w")
    parts = groups.sort(-heat, "group").with_columns(other=other)
    parts = parts.select("group", *(name for name, _ in ways.values()))
    if parts.height > _GROUPS + 1:
        rest = parts[_GROUPS:].sum().with_columns(group=pl.lit("All other groups"))
        parts = pl.concat([parts[:_GROUPS], rest])
    widths = parts.drop("group").to_numpy() / per_unit
    is_shown = widths.max(axis=0) > 1e-6 * widths.max()
    shown = [
        (label, colour) for (label, (_, colour)), is_so in zip(ways.items(), is_shown, strict=True) if is_so
    ]
    ends = np.c_[np.zeros(parts.height), widths[:, is_shown].cumsum(axis=1)]
    names = [_short(name, 30) for name in parts["group"]]
    picture, x, y = _with_a_line_for_each(names, round_ticks(ends.min(), ends.max(), 8), f"Heat, {unit}")
    for at, own in enumerate(ends):
        for start, end, (_, colour) in zip(own, own[1:], shown, strict=False):
            picture.box((x(start), x(end)), (y(at - 0.35), y(at + 0.35)), colour)
    picture.legend(dict(shown))
    return picture.as_url()


def rayleigh_ranges(bins: pl.DataFrame) -> str:
    """Where each correlation's rows lie against its published range of Ra."""
    counts = bins.group_by("correlation").agg(pl.col("rows").sum())
    counts = counts.sort("rows", "correlation", descending=[True, False])
    bins = bins.with_columns(decade=((pl.col("bin") + 0.5) / BINS_PER_DECADE).clip(-11))
    left, right = math.floor(min(bins["decade"])) - 1, math.ceil(max(bins["decade"])) + 1
    step = 1 + (right - left) // 14
    ticks = [(tick, f"1e{tick}") for tick in range(left, right + step, step)]
    names = [f"{words(name)} ({rows:,})" for name, rows in counts.iter_rows()]
    picture, x, y = _with_a_line_for_each(names, ticks, "Rayleigh number")
    for at, name in enumerate(counts["correlation"]):
        limit = next((limit for limit in CORRELATIONS[name].limits if limit.quantity is RA), None)
        low, high = np.log10(np.clip([limit.low, limit.high], 1e-40, 1e40)) if limit else (-40, 40)
        if limit:
            start, end = np.clip([low, high], x.low, x.high)
            picture.box((x(start), x(end)), (y(at - 0.42), y(at + 0.42)), PALE)
        own, half_width = bins.filter(correlation=name), 0.5 / BINS_PER_DECADE
        for decade, share in zip(own["decade"], own["rows"] / own["rows"].max(), strict=True):
            half_height = 0.075 + 0.275 * share
            picture.box(
                (x(decade - half_width), x(decade + half_width)),
                (y(at - half_height), y(at + half_height)),
                BLUE if low <= decade <= high else ORANGE,
            )
    picture.legend({"Published range": PALE, "Rows inside": BLUE, "Rows outside": ORANGE})
    return picture.as_url()
