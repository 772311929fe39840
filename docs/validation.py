"""The validation page and its chart, from the cases in data/."""

import re
from pathlib import Path

import polars as pl

from docs.markdown import page, table
from natconv_batch import evaluate
from natconv_batch.catalog.geometries import CORRELATIONS

_DATA = Path(__file__).parents[1] / "data"
_KINDS = {
    "measured": "Measured",
    "simulation": "Simulated",
    "program": "Other programs",
    "textbook": "Textbooks",
}
_SOURCES = (
    ("king|cheesewright|jakob", "Upright plates: King, Cheesewright, Jakob"),
    ("ashrae_airspace", "Air spaces: ASHRAE"),
    ("betts|tian|brown", "Cavities: Betts, Tian, Brown and others"),
    ("ostrach", "Laminar plates: Ostrach"),
    ("square_cavity", "Square cavity: de Vahl Davis"),
    ("clever", "Level layers: Clever and Busse"),
    ("iso15099", "Glazing: ISO 15099"),
)

_WITHOUT_CASES = Path(__file__).parents[1] / "data" / "methods_without_cases.csv"


def _cases() -> pl.DataFrame:
    found = []
    for path in (_DATA / "outside.csv", *sorted((_DATA / "reference").glob("*.csv"))):
        for case in evaluate(pl.read_csv(path, infer_schema_length=None), uncertainty=True).to_dicts():
            ours, published = case[case["expect_column"]], case["expect_value"]
            kind = case.get("kind") or ("program" if "Example" not in case["published_in"] else "textbook")
            named = (name for start, name in _SOURCES if re.match(start, case["case_id"]))
            q, high = case["q_total_w"], case["q_high_w"]
            found.append(
                {name: case[name] for name in ("case_id", "correlation", "expect_column", "published_in")}
                | {"kind": kind, "ours": ours, "published": float(published), "off": ours / published - 1}
                | {
                    "source": next(
                        named, "Worked examples" if kind == "textbook" else "Insulation calculators"
                    )
                }
                | {
                    "allowed": case["expect_tolerance"] / abs(published),
                    "band": abs(high / q - 1) if q else 0.0,
                }
            )
    return (
        pl.DataFrame(found)
        .with_columns(
            is_missed=pl.col("off").abs() > pl.col("allowed"),
            is_covered=(pl.col("published") / pl.col("ours") - 1).abs() <= pl.col("band"),
        )
        .sort(pl.col("kind").cast(pl.Enum(list(_KINDS))), maintain_order=True)
    )


def _per_cent(share: float, digits: int = 0) -> str:
    return f"{round(100 * share, digits) + 0:+.{digits}f} %"


def text() -> str:
    cases = _cases()
    measured = cases.filter(kind="measured")
    by_source = (
        (
            *(_KINDS[kind], source, str(rows.height)),
            f"{_per_cent(rows['off'].min())} to {_per_cent(rows['off'].max())}",
            str(rows["is_missed"].sum()),
            str(rows["is_covered"].sum()) if kind == "measured" else "",
        )
        for (kind, source), rows in cases.group_by("kind", "source", maintain_order=True)
    )

    def listed(rows: pl.DataFrame) -> str:
        lines = (
            (
                *(case["case_id"], case["correlation"], case["expect_column"]),
                *(f"{case['published']:.5g}", f"{case['ours']:.5g}", _per_cent(case["off"], 1)),
                *(f"{100 * case['allowed']:.1f} %", case["published_in"]),
            )
            for case in rows.to_dicts()
        )
        return table(
            ("case", "correlation", "result", "published", "ours", "deviation", "allowed", "source"), lines
        )

    unbacked = [name for name in CORRELATIONS if name not in cases["correlation"]]
    return page(
        "# Validation",
        "![Our deviation from each outside case, by source](validation.svg)",
        table(("kind", "source", "cases", "ours against them", "missed", "inside our band"), by_source),
        f"The [95 % band](uncertainty.md) covers {measured['is_covered'].sum()} of the {measured.height} "
        f"measurements, with a median half-width of {100 * measured['band'].median():.0f} %. That is no "
        "blind test: the scatter of the enclosure formulas was chosen with these cases in view. We found no "
        "measurement of a level pipe. Hot undersides, for which the textbooks and ASTM C680 share one "
        "formula, are 17 to 98 % above Jaffer's (2023) fit to measurements.",
        "A case is *missed* if it is further off than allowed below. The tests hold those of "
        "`data/reference` to that, but not those of `data/outside.csv`; [data/README.md](../data/README.md) "
        "says how each reached us. The textbooks use their own air tables, which explains 2 % or so, and "
        "two of their tubes use Dittus and Boelter where our default is Gnielinski. NIA's insulated pipes "
        "use specification-limit conductivity where we use a maker's typical value.",
        "## The misses",
        listed(cases.filter("is_missed")),
        "## The other cases",
        listed(cases.filter(~pl.col("is_missed"))),
        "## Correlations with no published case",
        f"These {len(unbacked)} of {len(CORRELATIONS)} are the reported correlation of no case above. "
        "The tests compare them with the ht library where it has the same formula, and otherwise with the "
        "formula as printed or remembered. That catches a slip in our code, not one in our source.",
        ", ".join(unbacked),
        "## Methods with no expected value from outside",
        "No test holds these methods to a published case, or to an outside formula over their whole range. "
        "A shape that shares a method's formulas is not listed again.",
        table(("geometry", "method", "compared with the ht library"), pl.read_csv(_WITHOUT_CASES).rows()),
    )


def draw(path: Path) -> None:
    from matplotlib.figure import Figure

    from docs.plot_style import style
    from natconv_batch.report import charts

    cases = _cases()
    sources = cases["source"].unique(maintain_order=True).to_list()
    with style():
        figure = Figure(figsize=(9, 3.6), layout="constrained")
        axes = figure.subplots()
        for is_missed, colour, label in (
            (False, charts.BLUE, "Within tolerance"),
            (True, charts.ORANGE, "Missed"),
        ):
            some = cases.filter(is_missed=is_missed)
            places = [sources.index(source) for source in some["source"]]
            axes.scatter(100 * some["off"], places, 22, colour, alpha=0.65, linewidths=0, label=label)
        kinds = dict(cases.select("source", "kind").iter_rows())
        axes.set_yticks(range(len(sources)), [f"{source} ({kinds[source]})" for source in sources])
        axes.set(xlabel="Ours against the published value, %", ylim=(len(sources) - 0.5, -0.5))
        axes.axvline(0, color=charts.GREY, lw=0.8)
        axes.grid()
        axes.legend(loc="lower right")
        figure.savefig(path, metadata={"Date": None, "Creator": None})
