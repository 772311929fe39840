"""The sweep of docs/sweep.md, and its plot."""

from pathlib import Path

from matplotlib.figure import Figure

from docs.plot_style import style
from natconv_batch import evaluate, read_table
from natconv_batch.report import charts

SINK = Path(__file__).parents[1] / "data" / "heat_sink.csv"
FINISHES = {"aluminium": charts.GREY, "black_paint": charts.BLUE}


def draw(path: Path) -> None:
    designs = evaluate(read_table(SINK), vary={"finish": list(FINISHES), "fin_count": "4:28:1"})
    with style():
        figure = Figure(figsize=(6.5, 3.2), layout="constrained")
        axes = figure.subplots()
        for finish, colour in FINISHES.items():
            curve = designs.filter(finish=finish).select("fin_count", "t_outer_c")
            fins, coolest = curve.sort("t_outer_c").row(0)
            label = f"{finish}: {coolest:.0f} °C with {fins:.0f} fins"
            axes.plot(*curve, color=colour, label=label)
            axes.plot(fins, coolest, "o", color=colour)
        axes.set(xlabel="Fins", ylabel="Temperature of the base at 40 W, °C")
        axes.grid()
        axes.legend(loc="upper center")
        figure.savefig(path, metadata={"Date": None, "Creator": None})
