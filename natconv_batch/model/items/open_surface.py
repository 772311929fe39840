"""Heat loss from an open surface, or from the faces of a whole item."""

from collections.abc import Callable
from functools import cache, cached_property, partial

from natconv_batch.catalog.correlation import Geometry
from natconv_batch.formula import (
    Formula,
    Value,
    bind,
    follows,
    named,
    total,
    where,
)
from natconv_batch.model.exterior.in_fluid import Face, surroundings_of
from natconv_batch.model.geometry.outline import fitting_factor, outline_of
from natconv_batch.model.geometry.simple_shapes import Mixture, mixed_outline
from natconv_batch.model.inputs import plausibility
from natconv_batch.model.inputs.heat_source import PROCESS, source_of
from natconv_batch.model.inputs.insulation import aged, covering_of, wall_of
from natconv_batch.model.inputs.materials import (
    law_of,
    material_code,
)
from natconv_batch.model.items import tank_floor
from natconv_batch.model.items.solved_face import (
    Build,
    Solved,
    check_face,
    flux_under_errors,
    heat_of,
    mean_temperature,
)
from natconv_batch.notes import Check, UnusableRow
from natconv_batch.physics.convection import coefficient, flow_results, flow_steps
from natconv_batch.physics.face_sums import Flow, emissivity_of, heat_results, limit_heat
from natconv_batch.physics.heat_balance import solve
from natconv_batch.physics.insulated_face import Jacket
from natconv_batch.tracing.conditions import NEVER, Condition
from natconv_batch.tracing.row import Outcome, Row


class Item:
    """A row's shape in its surroundings, which can be tried under more than one covering."""

    def __init__(self, row: Row, geometry: Geometry) -> None:
        self.row = row
        self.geometry = geometry = tank_floor.as_it_is_placed(row, geometry)
        self.source = row.merged(lambda: source_of(row))
        self.around = surroundings_of(row)
        self.is_curved = any(face.curvature for face in (geometry, *(p.geometry for p in geometry.parts)))
        is_conducting = self.source.column == "t_process_c"
        self.covering = covering_of(
            row, conducting=is_conducting, curved=self.is_curved, grows=bool(geometry.grows)
        )
        if is_conducting:
            self.covering = aged(row, self.covering)
        self.emissivity = emissivity_of(row, self.around.fluid, "emissivity", "finish")
        self.outline = (
            mixed_outline(row, geometry)
            if isinstance(geometry, Mixture)
            else outline_of(
                row,
                geometry,
                self.around.fluid,
                is_heated=self.source.column in ("power_w", "heat_flux_w_m2"),
            )
        )
        self.diameter = self.outline.sides[0].sizes["diameter_m"] if self.is_curved else None
        layers, wall = self.covering.layers, wall_of(row, self.diameter) if is_conducting else None
        laws = [law_of(row, layer) for layer in layers]
        self.build = Build(self.around, self.source, wall, layers, laws, self.emissivity.if_any)
        self.jackets = [Jacket(side, layers) for side in self.outline.sides]
        self._floor = self._floor_heat()
        self._area_factor = fitting_factor(row, geometry, self.outline)

    def _floor_heat(self) -> Value | None:
        row = self.row
        if self.outline.floor is None:
            tank_floor.note_exposed_bottom(row, self.geometry, self.outline)
            return None

        def inside() -> Formula:
            if row.first_of(*PROCESS):
                return source_of(row, PROCESS).value
            text = "the floor is taken to be at the jacket's temperature, which is too mild; give t_process_c"
            row.warn_outside(self.covering.thickness, text, high=0)
            return self.source.value

        t_inside = self.source.value if self.build.wall else row.merged(inside)
        return tank_floor.floor_heat(row, self.outline.floor, t_inside, self.build.wall)

    def as_it_stands(self) -> list[Solved]:
        row, (layers, is_covered, is_named, sizes) = self.row, self.covering
        if self.source.column == "power_w" and row.ever(~self.outline.has_area):
            with row.only(~self.outline.has_area):
                raise UnusableRow(f"{row.header('power_w')} needs an area: give all sizes, or area_m2")
        with row.only(is_covered):
            self.note_flat_faces()
        solved = self.solve(self.build)
        self.check(solved)
        self.show(solved)
        for layer, size in zip(layers, sizes, strict=True):
            plausibility.check_layer(row, layer, size, self.diameter)
        if self.is_curved and not self.build.wall:
            with row.only(is_named & ~is_covered):
                row.warn("the insulation has no thickness, so the diameter is taken as the jacket's")
        return solved

    def note_flat_faces(self) -> None:
        if not all(side.geometry.curvature or side.rim for side in self.outline.sides):
            self.row.assume("insulation on a single flat face keeps the bare size, so its edges are left out")

    def show(self, solved: list[Solved], prefix: str = "", needs: str | None = None) -> None:
        for part in solved:
            exchange, _, _, _, faces, conducted = part.solution
            steps = (exchange.t_outer, exchange.excess, exchange.t_film, *flow_steps(exchange.flow))
            shown_area = None if self.outline.has_area is NEVER else part.area
            self.row.show(
                prefix + part.jacket.side.name,
                (*steps, exchange.h_conv, exchange.h_rad, *faces, conducted, shown_area),
                needs,
            )

    def solve(self, build: Build) -> list[Solved]:
        is_as_it_stands = build.layers is self.covering.layers
        jackets = (
            self.jackets if is_as_it_stands else [Jacket(side, build.layers) for side in self.outline.sides]
        )
        areas = self._areas(jackets)
        known, value = build.source
        if known == "power_w":
            known, value = "heat_flux_w_m2", named("q″", value / total(areas), "W/m²", "heat flux")
        solved = []
        for at, (jacket, area) in enumerate(zip(jackets, areas, strict=True)):
            side = jacket.side
            length = bind(side.length, jacket.sizes.__getitem__)
            face = Face(
                build.around,
                side.use,
                length,
                side.use.among(jacket.sizes),
                jacket.radiating(build.emissivity),
            )
            layers = jacket.resistors(build.laws) if build.wall else []
            inner = jacket.under_insulation(build.wall) if build.wall else None
            if build.behind:
                value, implied, replaces_wall = build.behind[at]
                spread = implied * jacket.extent / self.jackets[at].extent
                inner = named(
                    "R_inner", where(replaces_wall, spread, 0.0 if inner is None else inner), "m²K/W"
                )
            problem = face, known, value, layers, inner
            is_direct = known == "t_surface_c" or (build.wall and not layers and inner is None)
            if len(jackets) == 1 and is_direct:
                run = _directly  # too short to be worth a call
            else:
                run = partial(self.row.call, is_sole=len(jackets) == 1 and build is self.build)
            solution = run(solve, *problem)
            flux = cache(partial(flux_under_errors, self.row, run, build, solution, *problem))
            solved.append(Solved(jacket, area, solution, build, flux))
        return solved

    def again(self, solved: list[Solved], changed: Callable[[Build], Build]) -> list[Solved]:
        """The same faces, in the same shares, under other conditions."""
        sides = len(self.jackets)
        return [
            part._replace(share=first.share, bridged=first.bridged)
            for first in solved[::sides]
            for part in self.solve(changed(first.build))
        ]

    def _areas(self, jackets: list[Jacket]) -> list[Value]:
        """`area_m2` is the outer area as the item stands. Sides share it, and another covering scales it."""
        stated, computed = self.outline.stated_area, [jacket.area for jacket in jackets]
        if self._area_factor is not None:
            computed = [named("A", computed[0] * self._area_factor, "m²", "outer area")]
        if stated.is_given is NEVER:
            return [*computed]
        if len(jackets) == 1 and jackets is self.jackets:
            return [stated.is_given.select(stated.value, computed[0])]
        return [
            stated.is_given.select(named("A", stated.value * jacket.extent / self._extent, "m²"), area)
            for jacket, area in zip(jackets, computed, strict=True)
        ]

    @cached_property
    def _extent(self) -> Value:
        return total(jacket.extent for jacket in self.jackets)

    def check(self, solved: list[Solved]) -> None:
        for part in solved:
            with self.row.amending(partial(_where_present, part.share)):
                check_face(self.row, part, self.geometry.name)

    def heat(self, solved: list[Solved], *, with_errors: bool = True) -> dict[str, Value]:
        exchanges = [part.solution.exchange for part in solved]
        areas, count = [part.area * part.share for part in solved], self.outline.items
        faces = list(zip(exchanges, (part.bridged for part in solved), strict=True))
        convected = [Flow(e.h_conv, e.excess, bridged) for e, bridged in faces]
        radiated = [
            Flow(0.0 if e.h_rad is None else e.h_rad, e.above_facing, bridged) for e, bridged in faces
        ]
        results = heat_results(
            areas, convected, radiated * any(e.h_rad is not None for e in exchanges), count
        )
        q = results["q_total_w"]
        if (sun := self.around.sun) is not None:
            lit = total(area * part.bridged for area, part in zip(areas, solved, strict=True))
            results["q_solar_w"] = absorbed = named("q_solar", sun * lit * count, "W")
            q = named(
                "q_total", results["q_conv_w"] + results.get("q_rad_w", 0.0) - absorbed, "W", "heat lost"
            )
        if with_errors and self.row.setup.has_bands:
            q = follows(q, heat_of(solved) * count)
        if self._floor is not None:
            q = named("q_total", q + self._floor * count, "W", "with the floor")
        return results | {"q_total_w": q}

    def results(self, solved: list[Solved], heat: dict[str, Value], radiates: Condition) -> dict[str, Value]:
        """The first face speaks for the flow."""
        first = solved[0].solution
        flow = first.exchange.flow._replace(nusselt=first.exchange.flow.nusselt * first.edge_factor)
        t_outer = mean_temperature(solved[: len(self.jackets)])
        limit_heat(self.row, self.outline.has_area, radiates)
        if self.around.sun is not None:
            self.row.limit(["q_solar_w"], self.row.given("solar_w_m2"))
        results = flow_results(flow, self.around.fluid) | {"t_outer_c": t_outer} | heat
        method = solved[0].jacket.side.use.method
        if method.effectiveness is not None:
            results["h_conv_w_m2k"] = coefficient(flow)
        if method.best_gap is not None and "best_fin_gap_m" in self.row.setup.results:
            known = {"Ra": flow.rayleigh, "Nu": flow.nusselt, "L": flow.length} | solved[0].jacket.sizes
            results["best_fin_gap_m"] = best = named(
                "best gap", bind(method.best_gap, known.__getitem__), "m"
            )
            self.row.drop_if(flow.rayleigh <= 0, ("best_fin_gap_m",))
            self.row.show("fins", [best], "best_fin_gap_m")
        if layers := self.build.layers:
            results["material"] = material_code(self.row, layers[0])
        return results


def _where_present(share: Value, check: Check) -> Check:
    return check._replace(unless=where(share > 0, check.unless, 1)) if isinstance(share, Formula) else check


def _directly(function: Callable[..., Outcome], *arguments: object) -> Outcome:
    return function(*arguments)
