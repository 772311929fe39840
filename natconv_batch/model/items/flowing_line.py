"""What becomes of a line's contents: how far they cool, how much condenses, and when they freeze."""

from functools import partial
from math import pi
from typing import NamedTuple

from natconv_batch.catalog import contents
from natconv_batch.catalog.fluids import saturation_temperature
from natconv_batch.catalog.geometries import GEOMETRIES
from natconv_batch.catalog.pipes import STANDARD_WALL_MM
from natconv_batch.catalog.results import LINE
from natconv_batch.catalog.units import ATMOSPHERE_PA
from natconv_batch.formula import (
    TINY,
    Formula,
    Value,
    broken_line,
    equal,
    maximum,
    minimum,
    named,
    not_folded,
    where,
)
from natconv_batch.model.inputs.heat_source import HeatSource, contents_beside_reading
from natconv_batch.model.items.open_surface import PIPES, Item
from natconv_batch.model.items.solved_face import Solved, heat_of, mean_temperature
from natconv_batch.notes import Check, Note, Severity
from natconv_batch.physics.cooling_curve import Stream, hours_to_cool
from natconv_batch.tracing.caching import once_for_all_patterns
from natconv_batch.tracing.conditions import NEVER
from natconv_batch.tracing.row import Row

FLOW, _CAPACITY, _STEAM = "mass_flow_kg_s", "contents_heat_capacity_j_kgk", "steam_pressure_barg"
OUTLET, _CONDENSATE, _HOURS = (result.name() for result in LINE.results)
_SATURATED_WITHIN_K = 3.0
_WATER_KG_M3 = 1000.0


def contents_of(row: Row, *, is_needed: bool) -> Value:
    """The position of the row's contents in `catalog/contents.py`, or 0 if they are not known."""
    if not row.has_cell("contents"):
        return float(row.setup.defaults.get("contents", 0.0))
    row.use("contents")
    position = row.unchecked("contents")
    if is_needed:
        row.check(
            Check(
                position,
                0,
                1e9,
                Note(f"{row.header('contents')} is not a known name", Severity.WARNING, "contents"),
            )
        )
    return where(position >= 0, position, 0)


class _Flow(NamedTuple):
    stream: Stream
    is_tabulated: Value  # its heat capacity is that of the named contents, and not the row's own


class Line:
    """An item with its contents. Its heat is that of the whole line, and all else is at the inlet."""

    def __init__(self, item: Item) -> None:
        self._item, self.row = item, (row := item.row)
        self._is_wanted = not row.setup.results.isdisjoint((OUTLET, _CONDENSATE, _HOURS))
        self._is_solved = item.source.column == "t_process_c"
        self._flows = self._is_wanted and row.per_pattern(self._is_flowing)

    def _is_flowing(self) -> bool:
        row = self.row
        if not row.has_cell_or_default(FLOW) or self._item.geometry not in (*PIPES, GEOMETRIES["duct"]):
            return False
        if not self._is_solved:
            row.remark("a measured surface or a given power stands for the whole line, so there is no outlet")
        return self._is_solved and row.first_of("t_process_c", _STEAM) != _STEAM

    @once_for_all_patterns
    def _contents(self) -> Value:
        row = self.row
        return row.per_pattern(
            lambda: contents_of(row, is_needed=self._flows and not row.has_cell_or_default(_CAPACITY))
        )

    @once_for_all_patterns
    def _is_saturated(self) -> Value:
        row, is_named = self.row, equal(self._contents, contents.STEAM)
        t_contents = self._t_contents

        def read() -> Value:
            if not row.has_cell_or_default(_STEAM):
                row.remark_if(is_named, "steam with no pressure is taken as saturated at its temperature")
                return is_named
            if row.first_of("t_process_c", _STEAM) == _STEAM:
                return 1.0
            gauge = row.unchecked(_STEAM) if row.has_cell(_STEAM) else float(row.setup.defaults[_STEAM])
            return abs(t_contents - saturation_temperature(gauge * 1e5 + ATMOSPHERE_PA)) < _SATURATED_WITHIN_K

        return row.per_pattern(read)

    @once_for_all_patterns
    def _t_contents(self) -> Formula:
        source = self._item.source.value
        return source if self._is_solved else not_folded(contents_beside_reading(self.row, source).value)

    def _heat_at(self, faces: list[Solved], t_contents: Formula) -> Value:
        source = HeatSource("t_process_c", t_contents)
        again = self._item.again(faces, lambda construction: construction._replace(source=source))
        return heat_of(again)

    def _settles_at(self, faces: list[Solved]) -> Value:
        """Where the contents would give off nothing: in the sun or under a cold sky, not the ambient."""
        exterior = self._item.exterior
        if exterior.sun is None and exterior.t_facing is None:
            return exterior.t_ambient
        idle = HeatSource("heat_flux_w_m2", not_folded(0.0))
        return mean_temperature(
            self._item.again(faces, lambda construction: construction._replace(source=idle, wall=None))
        )

    @once_for_all_patterns
    def _flow(self) -> _Flow:
        row, t_inlet = self.row, self._item.source.value
        own, mass_flow = row.optional_or_warn(_CAPACITY, 0.0).value, row.optional_or_warn(FLOW, 0.0).value

        def heat_capacity(t: Value) -> Formula:
            return where(not_folded(own) > 0, own, contents.heat_capacity(self._contents, t))

        is_known, cools = heat_capacity(t_inlet) > 0, (not_folded(mass_flow) > 0) * (1 - self._is_saturated)
        text = f"{row.header(FLOW)} is not used without {_CAPACITY}, or contents that have one"
        row.warn_if(cools * (1 - is_known), text)
        is_tabulated = is_known * cools * (not_folded(own) <= 0)
        row.remark_if(
            is_tabulated * (not_folded(self._contents) > contents.WATER),
            "the contents have the heat capacity that they have at one atmosphere",
        )
        stream = Stream(mass_flow, t_inlet, self._item.exterior.t_ambient, heat_capacity, cools * is_known)
        return _Flow(stream, is_tabulated)

    def rough_heat(self, faces: list[Solved]) -> Value:
        """The row's heat in W, without following the flow. It is enough to choose among thicknesses."""
        q, count = (
            self._item.heat(faces, with_errors=False)["q_total_w"],
            maximum(self._item.outline.items, TINY),
        )
        return self._flow.stream.roughly(q / count) * count if self._flows else q

    def heat(self, faces: list[Solved]) -> dict[str, Value]:
        """As `Item.heat`. If the contents flow, the heats are the whole line's, with its outlet in °C."""
        results = self._item.heat(faces)
        if not self._flows:
            return results
        row, count = self.row, self._item.outline.items
        stream = self._flow.stream._replace(t_settled=self._settles_at(faces))
        at_inlet = heat_of(faces)
        outlet, q = stream.march(
            lambda t: self._heat_at(faces, t),
            named("q_inlet", at_inlet, "W", "were it all as at the inlet", brief=True),
        )
        is_in_doubt = contents.is_in_doubt(self._contents, outlet) + contents.is_in_doubt(
            self._contents, stream.t_inlet
        )
        text = (
            f"the contents may freeze, condense or be in another phase than we take; if not, give {_CAPACITY}"
        )
        row.warn_if(self._flow.is_tabulated * is_in_doubt, text)
        q_total, sun = named("q_total", q * count, "W", "heat lost"), results.get("q_solar_w", 0.0)
        given_off = not_folded(results["q_total_w"] + sun)
        share = named(
            "along",
            where(abs(given_off) > 0, (q_total + sun) / given_off, 1),
            meaning="the line's mean over its inlet's",
            brief=True,
        )
        results |= {
            name: named(name[:-2], results[name] * share, "W")
            for name in ("q_conv_w", "q_rad_w")
            if name in results
        }
        return results | {"q_total_w": q_total, OUTLET: outlet}

    def outcomes(self, faces: list[Solved], results: dict[str, Value]) -> dict[str, Value]:
        """The condensate in kg/h and the hours to freeze of the item as it stands, where wanted."""
        row = self.row
        found: dict[str, Value] = {}
        if not self._is_wanted:
            return {}
        has_heat = row.has_result("q_total_w")
        if self._flows:
            row.null_unless([OUTLET], has_heat)
            row.drop_if(1 - self._flow.stream.flows, (OUTLET,))
        if (
            _CONDENSATE in row.setup.results
            and (row.where_cell_or_default(_STEAM) | row.where_cell_or_default("contents")) is not NEVER
        ):
            found[_CONDENSATE] = self._condensate(results["q_total_w"])
            row.null_unless([_CONDENSATE], has_heat)
        can_freeze = (
            self._is_solved
            and self._item.geometry in PIPES
            and row.where_cell_or_default("contents") is not NEVER
        )
        if _HOURS in row.setup.results and can_freeze:
            found[_HOURS] = self._hours_to_freeze(faces)
        row.show_results("contents", results | found, (OUTLET, *found))
        return found

    def _condensate(self, q: Value) -> Formula:
        row, is_saturated = self.row, self._is_saturated * (self._t_contents < 370)
        if not self._is_solved:
            is_saturated = (
                is_saturated
                * (row.where_cell_or_default("t_process_c") | row.where_cell_or_default(_STEAM)).value
            )
        row.drop_if(1 - is_saturated, (_CONDENSATE,))
        rate = where(
            named("saturated", is_saturated > 0, brief=True),
            3.6 * maximum(q, 0) / contents.latent_heat(self._t_contents),
            0,
        )
        if row.where_cell_or_default(FLOW) is not NEVER:
            supply = row.optional_or_warn(FLOW, 0.0).value * self._item.outline.items
            row.warn_if(
                (rate / 3600 > supply) & (supply > 0),
                "more steam would condense than flows, so the loss is too high",
            )
        return named("condensate", rate, "kg/h")

    def _hours_to_freeze(self, faces: list[Solved]) -> Formula:
        row, t_start, t_settled = self.row, self._item.source.value, self._settles_at(faces)
        is_still = not_folded(row.optional_or_warn(FLOW, 0.0).value) <= 0
        freezes = (
            equal(self._contents, contents.WATER) * is_still * (not_folded(t_settled) < 0) * (t_start >= 0)
        )
        row.drop_if(1 - freezes, (_HOURS,))
        row.remark_if(
            freezes, "the time to freeze is until still water reaches 0 °C, with no heat from the pipe's wall"
        )
        length = faces[0].pipe_length
        mass = _WATER_KG_M3 * pi / 4 * row.per_pattern(lambda: self._bore(freezes)) ** 2 * length
        # Rows that will not freeze are solved at some harmless temperature.
        at_freezing, at_start = (where(freezes, t - t_settled, 1) for t in (not_folded(0.0), t_start))

        cooling = hours_to_cool(
            lambda t: mass * contents.heat_capacity(contents.WATER, t),
            partial(self._heat_at, faces),
            t_settled,
            start=at_start,
            end=at_freezing,
        )
        hours = where(freezes, cooling, 0)
        return named(
            "hours_to_freeze", hours, "h", "∫ m c_p dT / q, with k and h following the water", brief=True
        )

    def _bore(self, is_needed: Value) -> Value:
        row, diameter = self.row, self._item.diameter
        assert diameter is not None
        if row.has_cell_or_default("bore_m"):
            return row.number("bore_m")
        if row.has_cell_or_default("wall_thickness_m"):
            return diameter - 2 * row.number("wall_thickness_m")
        row.remark_if(
            is_needed, "no bore_m or wall_thickness_m, so the pipe holds as much as standard steel pipe"
        )
        wall = broken_line(
            not_folded(diameter), [(outer / 1e3, wall / 1e3) for outer, wall in STANDARD_WALL_MM]
        )
        return diameter - 2 * minimum(wall, diameter / 6)
