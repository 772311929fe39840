"""Conduction from the contents to the outer surface: film, fouling, wall and insulation.

Every resistance is in m²K/W of the *outer* surface, so none of this needs an area.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise, zip_longest
from typing import NamedTuple

from natconv_batch.catalog.insulation import ANY_TEMPERATURE, Insulation
from natconv_batch.catalog.units import TEMPERATURE
from natconv_batch.formula import (
    Formula,
    Value,
    clip,
    equal,
    held,
    maximum,
    minimum,
    named,
    root,
)
from natconv_batch.notes import Check, Note, Severity
from natconv_batch.tracing.conditions import ALWAYS, Choice, by_kind
from natconv_batch.tracing.row import Optional, Row

_TINY = 1e-300


class Layer(NamedTuple):
    column: str  # the stem of its columns, for notes
    thickness: Value
    material: Choice
    conductivity: Value  # where there is no material, and otherwise 0
    is_new: bool = False
    resists: Value = 1.0  # how much, against dry material as it is sold


class Wall(NamedTuple):
    thickness: Optional
    conductivity: Optional
    fouling: Optional
    film: Optional


class Law(NamedTuple):
    """k against °C: a polynomial, plus ramps that each start at a corner."""

    polynomial: tuple[Value, ...]
    ramps: tuple[tuple[Value, Value], ...] = ()  # the corner, and the change of slope there
    material: str = ""  # empty where k is the row's own


@cache
def _constants(material: Insulation) -> tuple[tuple[float, ...], tuple[float, ...], tuple[float, ...]]:
    """The polynomial, the corners and their changes of slope."""
    if material.polynomial:
        return material.polynomial, (), ()
    slopes = [0.0, *((k1 - k0) / (t1 - t0) for (t0, k0), (t1, k1) in pairwise(material.points)), 0.0]
    bends = tuple(after - before for before, after in pairwise(slopes))
    return (material.points[0][1],), tuple(corner for corner, _ in material.points), bends


def law_of(row: Row, layer: Layer) -> Law:
    cases = layer.material.cases
    if not cases:
        return Law((layer.conductivity,))

    def looked_up(by_material: tuple[tuple[float, ...], ...]) -> list[Value]:
        if ALWAYS in cases.values():
            return list(by_material[0])
        each = zip_longest(*by_material, fillvalue=0.0)
        return [by_kind(zip(cases.values(), values, strict=True), 0.0) for values in each]

    materials = (_constants(row.setup.materials[name]) for name in cases)
    (constant, *higher), corners, bends = map(looked_up, zip(*materials, strict=True))
    name = next(iter(cases)) if ALWAYS in cases.values() else "material"
    return Law((constant + layer.conductivity, *higher), tuple(zip(corners, bends, strict=True)), name)


def mean_conductivity(law: Law, one_face: Value, other_face: Value) -> Value:
    """The integral of k(T) between the faces over their difference, in a form that holds as they meet."""
    mean: Value = 0.0
    power: Value = 1.0
    powers: Value = 1.0  # aⁿ + aⁿ⁻¹b + … + bⁿ
    for n, coefficient in enumerate(law.polynomial):
        mean = mean + coefficient / (n + 1) * powers
        power = power * other_face
        powers = powers * one_face + power
    low, high = minimum(one_face, other_face), maximum(one_face, other_face)
    per_kelvin = 1 / maximum(high - low, _TINY)
    for corner, bend in law.ramps:
        on_ramp = 1 - clip((corner - low) * per_kelvin, 0, 1)
        mean = mean + bend / 2 * on_ramp * (maximum(high - corner, 0) + maximum(low - corner, 0))
    return mean


def _data_checks(row: Row, layer: Layer, name: str, mean: Value) -> list[Check]:
    material = row.setup.materials[name]
    if material.measured_c == ANY_TEMPERATURE:
        return []
    (low, high), margin, is_absent = material.measured_c, material.margin_k, equal(layer.thickness, 0)
    text = f"{layer.column}: {name} has k data only for a mean of {row.span(low, high, TEMPERATURE)}"
    warning = Note(text, Severity.WARNING)
    remark = Note(f"{text}, and is carried a little beyond", Severity.REMARK, superseded_by=warning)
    return [
        Check(mean, low, high, remark, is_absent),
        Check(mean, low - margin, high + margin, warning, is_absent),
    ]


def check_service(row: Row, layers: list[Layer], faces: tuple[Value, ...]) -> None:
    for layer, (inner, outer) in zip(layers, pairwise(faces), strict=False):
        mean, is_absent = (inner + outer) / 2, equal(layer.thickness, 0)
        for name, is_of_it in layer.material.cases.items():
            service = row.setup.materials[name].service_c
            with row.only(is_of_it):
                if service != ANY_TEMPERATURE:
                    limits = row.span(*service, TEMPERATURE)
                    text = f"{layer.column}: {name} is outside its service range ({limits})"
                    row.warn_outside(inner, text, *service, unless=is_absent)
                row.check(*_data_checks(row, layer, name, mean))


def k_scatter(row: Row, layer: Layer, mean: Value) -> Value:
    """That of the layer's material at a mean temperature. A k of the row's own has none."""
    cases = [(is_so, row.setup.materials[name]) for name, is_so in layer.material.cases.items()]

    def looked_up(figure: Callable[[Insulation], float]) -> Value:
        return by_kind([(is_so, figure(material)) for is_so, material in cases], 0.0)

    low, high = (
        looked_up(lambda m: max(m.measured_c[0], -1e9)),
        looked_up(lambda m: min(m.measured_c[1], 1e9)),
    )
    beyond = maximum(low - mean, mean - high)
    widening = 1 + (beyond > 0) / 2 + (beyond > looked_up(lambda m: m.margin_k)) / 2
    return held(minimum(looked_up(lambda m: m.scatter) * widening, 0.9))


def material_code(row: Row, layer: Layer) -> Value:
    names = list(row.setup.materials)
    return by_kind([(is_so, names.index(name) + 1.0) for name, is_so in layer.material.cases.items()], 0.0)


class Conduction(NamedTuple):
    resistance: Value
    faces: list[Value]  # °C, from under the first layer to the outer surface


class Resistor(NamedTuple):
    """One layer on one face."""

    column: str
    depth: Value  # the thickness of a flat layer that would resist as much
    law: Law

    def between(self, position: int, inner_face: Value, outer_face: Value) -> Formula:
        k = self.law.polynomial[0]
        if self.law.material:
            mean = mean_conductivity(self.law, inner_face, outer_face)
            k = named(f"k_{position}", mean, "W/mK", f"mean over the {self.law.material}", brief=True)
        return named(f"R_{position}", self.depth / k, "m²K/W", self.column)


def across(layers: list[Resistor], t_inner: Value, t_outer: Value) -> Conduction:
    """Through the insulation alone, with its two sides at these temperatures."""
    if len(layers) < 2:
        return Conduction(layers[0].between(1, t_inner, t_outer) if layers else 0.0, [t_inner, t_outer])

    *under, outermost = layers

    @cache
    def parted_at(share: Value) -> tuple[Conduction, Formula]:
        between = named(
            "T_between", t_outer + share * (t_inner - t_outer), "°C", "between the layers", brief=True
        )
        return across(under, t_inner, between), outermost.between(len(layers), between, t_outer)

    def divided_at(share: Value) -> Conduction:
        inner, outer = parted_at(share)
        return Conduction(inner.resistance + outer, [*inner.faces, t_outer])

    def outer_share(share: Value) -> Formula:
        return parted_at(share)[1] / (divided_at(share).resistance + _TINY)

    if not any(layer.law.material for layer in layers):
        return divided_at(outer_share(0.5))
    return divided_at(root(lambda share: (share - outer_share(share), 1e-13), 0, 1, outer_share(0.5)))
