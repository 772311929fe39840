"""One face of an item whose balance is solved: what to check of it, and how errors move it."""

from collections.abc import Callable
from math import pi
from typing import NamedTuple

from natconv_batch.catalog import uncertainty
from natconv_batch.formula import (
    Formula,
    Value,
    error,
    frozen_in_sensitivity,
    maximum,
    not_folded,
    total,
    with_linear_response,
)
from natconv_batch.model.exterior.base import Exterior
from natconv_batch.model.geometry.outline import Outline
from natconv_batch.model.inputs.heat_source import HeatSource
from natconv_batch.model.inputs.materials import Layer, check_service, k_scatter
from natconv_batch.physics.conduction import ConductivityCurve, Resistor, Wall
from natconv_batch.physics.exchange import Face
from natconv_batch.physics.face_sums import mean
from natconv_batch.physics.heat_balance import Solution, predicted, residual, response
from natconv_batch.physics.insulated_face import Jacket
from natconv_batch.tracing.row import Row
from natconv_batch.tracing.worked_steps import CrossSection

_EDGE = "the surface is on a regime edge, where neither correlation balances; h lies between the two"


class InferredInterior(NamedTuple):
    """What a reading implies of the inside of one face."""

    t_contents: Formula
    resistance: Value  # per outer area as the item stands
    replaces_wall: Value


class Construction(NamedTuple):
    """An item's covering and what drives heat through it: as it stands, or as it might be."""

    exterior: Exterior
    source: HeatSource
    wall: Wall | None
    layers: list[Layer]
    curves: list[ConductivityCurve]
    emissivity: Value | None
    interior: list[InferredInterior] | None = None  # for each side, in place of the source


class Solved(NamedTuple):
    """One face of an item, with its heat balance solved."""

    jacket: Jacket
    face: Face
    area: Value  # of one item
    solution: Solution
    construction: Construction
    flux: Callable[[], Value]  # as it responds to errors
    share: Value = 1.0  # of the face, that is in this state
    bridged: Value = 1.0  # what supports multiply its heat by

    @property
    def pipe_length(self) -> Value:
        """The length in m of a pipe that has this face's area and outer diameter."""
        return self.area / (pi * self.jacket.sizes["diameter_m"])

    @property
    def cross_section(self) -> CrossSection:
        """The layers and their temperatures, for a drawing."""
        source, layers = self.construction.source, self.construction.layers
        is_followed = source.column == "t_process_c" and not self.construction.interior
        return CrossSection(
            source.value if is_followed else None,
            [next(iter(layer.material.cases), "") for layer in layers],
            [layer.thickness for layer in layers],
            list(self.solution.faces),
            self.solution.exchange.t_outer,
            self.construction.exterior.t_ambient,
        )


def heat_of(solved: list[Solved]) -> Value:
    """The heat in W of one item with these faces, in the form that responds to errors."""
    return total(part.area * part.share * part.bridged * part.flux() for part in solved)


def relative_heat(solved: list[Solved]) -> Formula:
    """In proportion to the heat of these faces, even where the row gives too little for an area."""
    return total(part.jacket.extent * part.solution.exchange.flux for part in solved)


def mean_temperature(solved: list[Solved]) -> Value:
    """The mean outer temperature of these faces in °C, weighted by area."""
    # Never all zero, yet a face that is absent leaves no trace in the last digit.
    weights = [part.area * maximum(part.share, 1e-30) for part in solved]
    return mean([part.solution.exchange.t_outer for part in solved], weights)


def check_face(row: Row, part: Solved, outline: Outline, geometry: str) -> None:
    """Declare the warnings and errors of one solved face."""
    solution, exterior = part.solution, part.construction.exterior
    exterior.check_face(row, part.face, solution.exchange)
    row.check(*solution.checks)
    exterior.check_shape(row, outline, part.jacket.sizes, part.jacket.side, geometry)
    check_service(row, part.construction.layers, solution.faces)
    row.fail_outside(solution.is_closed, "no surface temperature balances this heat", low=1)
    row.note_outside(solution.edge_factor, _EDGE, (1, 1), (0.9, 1.1))


def flux_under_errors(
    row: Row,
    run: Callable[..., Value],
    construction: Construction,
    solution: Solution,
    face: Face,
    known: str,
    value: Formula,
    resistors: list[Resistor],
    inner: Formula | None,
) -> Value:
    """The solved flux, which follows an error without another search."""
    exchange = solution.exchange
    if not row.setup.has_intervals:
        return exchange.flux
    if known == "heat_flux_w_m2":
        return with_linear_response(exchange.flux, value + frozen_in_sensitivity(exchange.flux - value))
    spread = construction.exterior.relative_error(face, solution)
    faces = [frozen_in_sensitivity(t) for t in solution.faces]
    uncertain = []
    for layer, resistor, t_inner, t_outer in zip(
        construction.layers, resistors, faces, faces[1:], strict=False
    ):
        source = uncertainty.NEW_INSULATION if layer.is_new else uncertainty.INSULATION
        k_factor = 1 + k_scatter(row, layer, (t_inner + t_outer) / 2) * error(source)
        uncertain.append(resistor._replace(depth=resistor.depth / k_factor))
    solved = tuple(map(not_folded, predicted(solution, face, value, resistors, inner)))
    h_factor = frozen_in_sensitivity(solution.edge_factor) * (1 + spread)
    left_over = not_folded(residual(solution, face, value, resistors, inner))
    moved = run(response, face, known, value, uncertain, inner, solved, h_factor, left_over)
    return with_linear_response(exchange.flux, moved)
