"""The lists of an audit, which the page shows and the workbook holds."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from natconv_batch.catalog.economics import GOALS, MODES
from natconv_batch.pipeline.options import Options
from natconv_batch.report import alternatives, investment_plan
from natconv_batch.report.figures import Figures
from natconv_batch.report.words import in_words, sentence, words
from natconv_batch.totals.ledger import DAMAGED_ABOVE
from natconv_batch.totals.tally import Tally, by_count

_REASONS = {
    "touch": "burn risk",
    "dew_point": "condensation",
    "ashrae_90_1": "below code",
    "max_loss": "over the limit",
}
_LONGEST_PAYBACK = 30
_WORK = {"replace": "{}", "add": "add {}", "repair": "patch, {}"}


class Field(NamedTuple):
    heading: str
    cells: pl.Expr
    decimals: int = 0


class Listing(NamedTuple):
    table: pl.DataFrame
    decimals: list[int]


def _listing(rows: pl.DataFrame, fields: Sequence[Field]) -> Listing:
    """Without the columns that are empty."""
    fields = list({field.heading.casefold(): field for field in fields}.values())
    table = rows.select(field.cells.alias(str(at)) for at, field in enumerate(fields))
    kept = [(field, column) for field, column in zip(fields, table, strict=True) if column.count()]
    return Listing(
        pl.DataFrame([c.alias(field.heading) for field, c in kept]), [field.decimals for field, _ in kept]
    )


def _number(name: str) -> pl.Expr:
    return pl.col(name).cast(pl.Float64)


def _without_zeros(fields: list[Field]) -> list[Field]:
    return [field._replace(cells=pl.when(field.cells != 0).then(field.cells)) for field in fields]


def _decimals(values: pl.Series) -> int:
    return next((n for n in range(6) if values.dtype != pl.Float64 or (values.round(n) == values).all()), 6)


class Listings:
    def __init__(self, tally: Tally, options: Options) -> None:
        self._tally, self._options, self._figures = tally, options, Figures(options)
        parts, totals = (
            tally.ledger.parts.values(),
            tally.ledger.overall() if tally.ledger.parts else defaultdict(float),
        )
        self._has_files = any("source" in part.columns and part["source"].n_unique() > 1 for part in parts)
        is_large = max(totals["loss_q_total_w"], totals["gain_q_total_w"]) >= 1e4 and not self._figures.is_us
        self.per_unit, self.unit = (
            (1e3 if is_large else 1.0),
            ("k" if is_large else "") + self._figures.power_unit,
        )
        by = " ".join((options.group_by or "shape").split())[:100]
        self.group_heading = by[:1].upper() + by[1:]
        self.group = pl.col("group").cast(pl.String)
        if not options.group_by:  # then they are shapes, perhaps by our names for them
            self.group = self.group.str.replace_all("_", " ")

    def _item(self, *, with_group: bool = True) -> list[Field]:
        place = pl.format("{}:{}", "source", "row") if self._has_files else pl.col("row")
        label = pl.col("label").cast(pl.String).replace("", None).fill_null(pl.format("Row {}", "row"))
        label += pl.when(pl.col("calc_status") == "warning").then(pl.lit(" †")).otherwise(pl.lit(""))
        group = [Field(self.group_heading, self.group)]
        return [
            Field("Row", place),
            Field("Item", label),
            *group * (with_group and self.group_heading not in ("Item", "Row")),
        ]

    def _money(self, heading: str, name: str) -> Field:
        return Field(self._figures.in_money(heading), _number(name))

    def _heat(self, heading: str, name: str = "q_total_w") -> Field:
        return Field(f"{heading}, {self.unit}", _number(name).abs() / self.per_unit, 2 * (self.per_unit > 1))

    def _work(self) -> pl.Expr:
        def spelt(fix: dict[str, float | str | None]) -> str | None:
            if fix["chosen_thickness_m"] is None:
                return None
            thickness = float(fix["chosen_thickness_m"]) * self._figures.per_thickness
            size = f"{thickness:.4g} {self._figures.thickness_unit}"
            material = words(str(fix["proposed_material"] or "as before"))
            return _WORK[list(MODES)[int(fix["mode"] or 1) - 1]].format(f"{size} {material}")

        fix = pl.struct("chosen_thickness_m", "proposed_material", "mode")
        return fix.map_batches(lambda fixes: pl.Series(list(map(spelt, fixes)), dtype=pl.String), pl.String)

    def measures(self, rows: pl.DataFrame, *, in_full: bool = False) -> Listing:
        figures, reasons = self._figures, {at: _REASONS.get(goal) for at, goal in enumerate(GOALS, 1)}
        why = (
            pl.col("needed_for").cast(pl.Int64).replace_strict(reasons, default=None, return_dtype=pl.String)
        )
        payback = _number("payback_years")
        is_telling = why.is_null() | (payback < _LONGEST_PAYBACK)  # safety work is not there to pay
        fields = [
            *self._item(with_group=in_full),
            Field("Insulation", self._work()),
            Field("Needed for", why),
            self._money("Spend", "investment"),
            self._money("Saving a year", "saving_per_year"),
            Field("Payback, years", payback if in_full else pl.when(is_telling).then(payback), 1 + in_full),
        ]
        if in_full:
            fields += [
                self._money("NPV", "npv"),
                Field("CO₂ saved a year, kg", _number("co2_saved_kg_per_year")),
                Field(f"New surface, {figures.degrees}", _number("t_proposed_c")),
                Field(
                    f"Thickness, {figures.thickness_unit}",
                    _number("chosen_thickness_m") * figures.per_thickness,
                    1,
                ),
            ]
        if "spent" in rows.columns and rows["investment"].count():
            fields.append(self._money("Spent so far", "spent"))
        if in_full and self._options.budget is not None and "is_funded" in rows.columns:
            fields.append(Field("Within budget", pl.col("is_funded")))
        return _listing(rows, fields)

    def all_measures(self) -> Listing | None:
        rows = investment_plan.ranked(self._tally, self._options)
        return None if rows is None else self.measures(rows, in_full=True)

    def hazards(self, part: str) -> Listing | None:
        if (rows := self._tally.ledger.part(part)) is None:
            return None
        figures, is_fixed = self._figures, pl.col("recommended").cast(pl.Boolean)
        extent = (
            Field(f"Hottest surface, {figures.degrees}", _number("t_hottest_c"))
            if part == "burning"
            else Field(f"Below the dew point by, {figures.difference}", -_number("dew_point_margin_k"), 1)
        )
        return _listing(
            rows,
            [
                *self._item(),
                extent,
                Field("Where", pl.when(_number("missing") > 0).then(pl.lit("bare part"))),
                Field("Recommended", pl.when(is_fixed).then(self._work()).otherwise(pl.lit("none"))),
                Field(f"Surface after, {figures.degrees}", pl.when(is_fixed).then(_number("t_proposed_c"))),
            ],
        )

    def damaged(self) -> Listing | None:
        if (rows := self._tally.ledger.part("damaged")) is None:
            return None
        ratio, missing, factor = map(_number, ("loss_over_new", "missing", "k_factor"))
        fields = [
            Field("Measured heat over as new", pl.when(ratio > DAMAGED_ABOVE).then(ratio), 1),
            Field("Missing, %", pl.when(missing > 0).then(100 * missing)),
            Field("Conductivity over as new", pl.when(factor > 1).then(factor), 1),
        ]
        return _listing(
            rows, [*self._item(), *fields, self._heat("Heat"), self._money("Cost a year", "cost_per_year")]
        )

    def largest(self, rows: pl.DataFrame, heading: str, total: float) -> Listing:
        return _listing(
            rows,
            [
                *self._item(),
                Field(f"Surface, {self._figures.degrees}", _number("t_outer_c")),
                self._heat(heading),
                Field("Share, %", 100 * pl.col("q_total_w").abs() / total, 1),
                self._money("Cost a year", "cost_per_year"),
            ],
        )

    def groups(self, most: int | None = None) -> Listing:
        groups, heat = self._tally.ledger.parts["groups"], pl.col("loss_q_total_w") + pl.col("gain_q_total_w")
        ranked = groups.sort(-heat, "group").with_columns(self.group.fill_null("(empty)"))
        overall = groups.drop("group").sum().select(pl.lit("All").alias("group"), pl.all())
        rows = pl.concat([ranked[:most], overall], how="vertical_relaxed")
        fields = self._sums()
        is_taken = any(field.heading.casefold() == self.group_heading.casefold() for field in fields)
        return _listing(
            rows,
            [
                Field(self.group_heading + (" (group)" if is_taken else ""), pl.col("group")),
                *_without_zeros(fields),
            ],
        )

    def _sums(self) -> list[Field]:
        return [
            Field("Rows", pl.col("rows")),
            self._heat("Heat loss", "loss_q_total_w"),
            self._heat("Cooling load", "gain_q_total_w"),
            Field(
                self._figures.in_money("Cost a year"),
                pl.col("loss_cost_per_year") + pl.col("gain_cost_per_year"),
            ),
            Field("Measures", pl.col("rows_recommended")),
            self._money("Spend", "recommended_investment"),
            self._money("Saving a year", "recommended_saving_per_year"),
            Field("Rows with no heat figure", pl.col("rows_without_q_total_w")),
        ]

    def alternatives(self, *, is_whole: bool = False) -> Listing | None:
        if (rows := alternatives.totals(self._tally, self._options, is_whole=is_whole)) is None:
            return None
        varied = [
            Field(alternatives.heading(name), pl.col(name), _decimals(rows[name]))
            for name, _ in self._options.settings.vary
        ]
        group = [Field(f"{self.group_heading} (group)", pl.col("group"))] if "group" in rows.columns else []
        every = [
            self._money("Saving of all proposals", "saving_per_year"),
            self._money("NPV", "recommended_npv"),
        ]
        hazards = [
            Field("Can burn", pl.col("rows_with_burn_risk")),
            Field("Sweat", pl.col("rows_below_dew_point")),
        ]
        return _listing(rows, [*varied, *group, *_without_zeros([*self._sums(), *every, *hazards])])

    def problems(self) -> Listing | None:
        if (rows := self._tally.ledger.part("problems")) is None:
            return None
        notes = pl.lit(pl.Series([in_words(note or "") for note in rows["calc_note"]]))
        return _listing(
            rows, [*self._item(with_group=False), Field("Status", pl.col("calc_status")), Field("Why", notes)]
        )

    def assumptions(self) -> Listing | None:
        rows = [(sentence(text), count) for text, count in by_count(self._tally.assumptions)]
        return Listing(pl.DataFrame(rows, ["Assumption", "Rows"], orient="row"), [0, 0]) if rows else None
