"""The report's charts, each as an SVG image in a data URL. An image can run no script."""

import base64
import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from natconv_batch.catalog.correlation import RA
from natconv_batch.catalog.geometries import CORRELATIONS
from natconv_batch.report.words import words
from natconv_batch.text import harmless
from natconv_batch.totals.ledger import BINS_PER_DECADE

BLUE, TEAL, ORANGE, GREY, PALE = "#1f5f8b", "#3aa6a0", "#e08a3c", "#5b6670", "#dcebdc"
_BARS = 25
_GROUPS = 15
_LEGEND_INCHES = 0.25
_STYLE: Any = {
    "svg.fonttype": "none",  # text stays text: searchable, and in any script that the reader has a font for
    "svg.hashsalt": "natconv",
    "font.family": "sans-serif",
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "font.size": 9,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "grid.color": "#e6e9ec",
    "legend.frameon": False,
}


# Matplotlib's settings and the warning filters belong to the whole process.
_one_at_a_time = threading.RLock()


@contextmanager
def style() -> Iterator[None]:
    with _one_at_a_time, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, not Matplotlib
        yield


def _figure(height: float) -> Figure:
    return Figure(figsize=(9, height))


def _image(figure: Figure, *, has_legend: bool = False) -> str:
    # Laid out here, once. A layout that is left to `savefig` has everything drawn twice.
    top = 1 - (_LEGEND_INCHES if has_legend else 0) / figure.get_figheight()
    TightLayoutEngine(pad=0.4, w_pad=2, rect=(0, 0, 1, top)).execute(figure)
    figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


def _short(text: str, most: int) -> str:
    text = harmless(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def _thousands(axes: Axes, axis: str, largest: float) -> None:
    getattr(axes, axis).set_major_formatter(StrMethodFormatter("{x:,.0f}" if largest >= 10 else "{x:.3g}"))


def pareto(
    names: list[str], losses: np.ndarray, bins: pl.DataFrame, per_unit: float, unit: str, what: str
) -> str:
    """The largest losses one by one, beside the running share of all of them."""
    figure = _figure(3.0)
    bars, curve = figure.subplots(1, 2, width_ratios=(2.1, 1))
    shown = losses[:_BARS] / per_unit
    bars.bar(range(len(shown)), shown, color=BLUE)
    bars.set_xticks(range(len(shown)), [_short(name, 14) for name in names[:_BARS]], rotation=90, fontsize=8)
    bars.set(ylabel=f"{what}, {unit}", xlim=(-0.7, max(len(shown), 6) - 0.3))
    _thousands(bars, "yaxis", shown[0])
    bars.grid(axis="y")

    bins = bins.sort("bin", descending=True)
    total, rows = float(bins["q_total_w"].sum()), int(bins["rows"].sum())
    counts, sums = np.arange(len(losses) + 1), np.r_[0, losses.cumsum()]
    later = bins.select(pl.col("rows", "q_total_w").cum_sum()).filter(pl.col("rows") > len(losses))
    curve.plot(
        np.r_[counts, later["rows"]] / rows, np.r_[sums, later["q_total_w"]] / total, color=ORANGE, lw=2
    )
    curve.set(
        xlabel="Share of the rows, largest first",
        ylabel=f"Share of the {what.lower()}",
        xlim=(0, 1),
        ylim=(0, 1.02),
    )
    for axis in (curve.xaxis, curve.yaxis):
        axis.set_major_formatter(PercentFormatter(1, decimals=0))
    curve.grid()
    return _image(figure)


def returns(spent: np.ndarray, saved: np.ndarray, funded: int, budget: float | None, currency: str) -> str:
    """The yearly saving against the money spent, measure by measure. The first `funded` are in the budget."""
    figure = _figure(2.4)
    axes, spent, saved = figure.subplots(), np.r_[0, spent], np.r_[0, saved]
    marker = "o" if len(spent) <= 60 else ""
    axes.plot(
        spent[funded:],
        saved[funded:],
        color=GREY,
        lw=1,
        ls=":",
        marker=marker if funded + 1 < len(spent) else "",
        ms=3,
    )
    axes.plot(spent[: funded + 1], saved[: funded + 1], color=BLUE, lw=2, marker=marker, ms=3.5)
    axes.fill_between(spent[: funded + 1], saved[: funded + 1], color=BLUE, alpha=0.1, lw=0)
    if budget is not None and budget < spent[-1]:
        axes.axvline(budget, color=ORANGE, lw=1.5)
        axes.annotate(" Budget", (budget, 0.05), xycoords=("data", "axes fraction"), color=ORANGE)
    unit = f", {_short(currency, 12)}" if currency else ""
    axes.set(xlabel=f"Spent, taking the measures in order{unit}", ylabel=f"Saved a year{unit}")
    axes.set(xlim=(0, None), ylim=(min(saved.min(), 0), None))
    _thousands(axes, "xaxis", spent[-1])
    _thousands(axes, "yaxis", saved.max())
    axes.grid()
    return _image(figure)


def by_group(groups: pl.DataFrame, per_unit: float, unit: str) -> str:
    ways = {
        "Convection": "loss_q_conv_w",
        "Radiation": "loss_q_rad_w",
        "Into the ground": "other",
        "Cooling load": "gain_q_total_w",
    }
    heat, other = (
        pl.col("loss_q_total_w") + pl.col("gain_q_total_w"),
        pl.col("loss_q_total_w") - pl.col("loss_q_conv_w") - pl.col("loss_q_rad_w"),
    )
    parts = groups.sort(-heat, "group").with_columns(other=other).select("group", *ways.values())
    if parts.height > _GROUPS + 1:
        rest = parts[_GROUPS:].sum().with_columns(group=pl.lit("All other groups"))
        parts = pl.concat([parts[:_GROUPS], rest])
    figure = _figure(0.9 + 0.27 * parts.height)
    axes, places = figure.subplots(), range(parts.height)
    ends, largest = np.zeros(parts.height), max(parts.drop("group").max().row(0)) / per_unit
    for (label, name), colour in zip(ways.items(), (BLUE, ORANGE, GREY, TEAL), strict=True):
        if (widths := parts[name].to_numpy() / per_unit).max() > 1e-6 * largest:
            axes.barh(places, widths, 0.7, left=ends, color=colour, label=label)
            ends = ends + widths
    axes.set_yticks(places, [_short(name, 30) for name in parts["group"]])
    axes.set(xlabel=f"Heat, {unit}", ylim=(parts.height - 0.5, -0.5))
    _thousands(axes, "xaxis", ends.max())
    axes.grid(axis="x")
    figure.legend(loc="upper right", borderaxespad=0, ncols=4)
    return _image(figure, has_legend=True)


def rayleigh_ranges(bins: pl.DataFrame) -> str:
    """Where each correlation's rows lie against its published range of Ra."""
    names = (
        bins.group_by("correlation")
        .agg(pl.col("rows").sum())
        .sort("rows", "correlation", descending=[True, False])
    )
    bins = bins.with_columns(decade=((pl.col("bin") + 0.5) / BINS_PER_DECADE).clip(-11))
    left, right = np.floor(bins["decade"].to_numpy().min()) - 1, np.ceil(bins["decade"].to_numpy().max()) + 1
    figure = _figure(1.0 + 0.3 * names.height)
    axes = figure.subplots()
    for place, name in enumerate(names["correlation"]):
        limit = next((limit for limit in CORRELATIONS[name].limits if limit.quantity is RA), None)
        own = bins.filter(correlation=name)
        decades, heights = (
            own["decade"].to_numpy(),
            0.15 + 0.55 * (own["rows"] / own["rows"].max()).to_numpy(),
        )
        low, high = np.log10(np.clip([limit.low, limit.high], 1e-40, 1e40)) if limit else (-40, 40)
        if limit:
            axes.barh(place, high - low, 0.84, left=low, color=PALE)
        colours = np.where((decades >= low) & (decades <= high), BLUE, ORANGE)
        across = decades[:, None] + np.array([-0.5, 0.5, 0.5, -0.5]) / BINS_PER_DECADE
        up = place + heights[:, None] * np.array([-0.5, -0.5, 0.5, 0.5])
        axes.add_collection(PolyCollection(list(np.dstack([across, up])), facecolors=colours, linewidths=0))
    axes.set_yticks(range(names.height), [f"{words(name)} ({rows:,})" for name, rows in names.iter_rows()])
    ticks = np.arange(left, right + 1, 1 + (right - left) // 14)
    axes.set_xticks(ticks, [f"1e{tick:.0f}" for tick in ticks])
    axes.set(xlabel="Rayleigh number", xlim=(left, right), ylim=(names.height - 0.5, -0.5))
    key = {"Published range": PALE, "Rows inside": BLUE, "Rows outside": ORANGE}
    figure.legend(
        handles=[Patch(color=c, label=text) for text, c in key.items()],
        loc="upper right",
        borderaxespad=0,
        ncols=3,
    )
    return _image(figure, has_legend=True)
