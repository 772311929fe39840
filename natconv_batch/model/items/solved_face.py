"""One face of an item whose balance is solved: what to check of it, and how errors move it."""

from collections.abc import Callable
from functools import partial
from math import pi
from typing import NamedTuple

from natconv_batch.catalog import uncertainty
from natconv_batch.formula import Formula, Value, bind, error, follows, held, maximum, total, varying
from natconv_batch.model.exterior.in_fluid import Face, Surroundings
from natconv_batch.model.inputs.heat_source import HeatSource
from natconv_batch.model.inputs.materials import Law, Layer, Resistor, Wall, check_service, k_scatter
from natconv_batch.physics.convection import limit_checks, scatter
from natconv_batch.physics.face_sums import mean
from natconv_batch.physics.heat_balance import Solution, predicted, residual, response
from natconv_batch.physics.insulated_face import Jacket
from natconv_batch.tracing.conditions import NEVER
from natconv_batch.tracing.row import Row

_EDGE = "the surface is on a regime edge, where neither correlation balances; h lies between the two"


class Behind(NamedTuple):
    """What a reading implies of the inside of one face."""

    t_contents: Formula
    resistance: Value  # per outer area as the item stands
    replaces_wall: Value


class Build(NamedTuple):
    """An item's covering and what drives heat through it: as it stands, or as it might be."""

    around: Surroundings
    source: HeatSource
    wall: Wall | None
    layers: list[Layer]
    laws: list[Law]
    emissivity: Value | None
    behind: list[Behind] | None = None  # for each side, in place of the source


class Solved(NamedTuple):
    jacket: Jacket
    area: Value  # of one item
    solution: Solution
    build: Build
    flux: Callable[[], Value]  # as it responds to errors
    share: Value = 1.0  # of the face, that is in this state
    bridged: Value = 1.0  # what supports multiply its heat by

    @property
    def pipe_length(self) -> Value:
        return self.area / (pi * self.jacket.sizes["diameter_m"])


def heat_of(solved: list[Solved]) -> Value:
    """Of one item, as it responds to errors."""
    return total(part.area * part.share * part.bridged * part.flux() for part in solved)


def mean_temperature(solved: list[Solved]) -> Value:
    # Never all zero, yet a face that is absent leaves no trace in the last digit.
    weights = [part.area * maximum(part.share, 1e-30) for part in solved]
    return mean([part.solution.exchange.t_outer for part in solved], weights)


def check_face(row: Row, part: Solved, geometry: str) -> None:
    jacket, solution, build = part.jacket, part.solution, part.build
    side, exchange, fluid, wind = jacket.side, solution.exchange, build.around.fluid, build.around.wind
    fluid.check(row, exchange.t_film, exchange.t_outer)
    if row.given("pressure_pa") is not NEVER:
        fluid.check_density(row, exchange.t_film, exchange.flow.length)
    row.check(*solution.checks)
    for size, is_sized_so in () if fluid.is_vacuum else side.limited_sizes:
        with row.only(is_sized_so):
            row.check(*limit_checks(size.limits, side.title, partial(bind, meaning=jacket.sizes.__getitem__)))
    check_service(row, build.layers, solution.faces)
    row.fail_outside(solution.is_closed, "no surface temperature balances this heat", low=1)
    row.note_outside(solution.edge_factor, _EDGE, (1, 1), (0.9, 1.1))
    if wind is not None and side.geometry.wind is None:
        row.warn_outside(wind, f"we have no wind relation for a {geometry}; this is for still air", high=0)


def flux_under_errors(
    row: Row,
    run: Callable[..., Value],
    build: Build,
    solution: Solution,
    face: Face,
    known: str,
    value: Formula,
    resistors: list[Resistor],
    inner: Formula | None,
) -> Value:
    """The solved flux, which follows an error without another search."""
    exchange = solution.exchange
    if not row.setup.has_bands:
        return exchange.flux
    if known == "heat_flux_w_m2":
        return follows(exchange.flux, value + held(exchange.flux - value))
    rules = [use.rule for use in (face.use.method, face.use.wind) if use]
    spread = scatter(rules, exchange.flow, solution.checks) * error(uncertainty.CONVECTION)
    faces = [held(t) for t in solution.faces]
    uncertain = []
    for layer, resistor, t_inner, t_outer in zip(build.layers, resistors, faces, faces[1:], strict=False):
        source = uncertainty.NEW_INSULATION if layer.is_new else uncertainty.INSULATION
        k_factor = 1 + k_scatter(row, layer, (t_inner + t_outer) / 2) * error(source)
        uncertain.append(resistor._replace(depth=resistor.depth / k_factor))
    solved = tuple(map(varying, predicted(solution, face, value, resistors, inner)))
    h_factor = held(solution.edge_factor) * (1 + spread)
    left_over = varying(residual(solution, face, value, resistors, inner))
    moved = run(response, face, known, value, uncertain, inner, solved, h_factor, left_over)
    return follows(exchange.flux, moved)
