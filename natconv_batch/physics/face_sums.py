"""From the coefficients of one or more faces to the heat of a row."""

from collections.abc import Sequence
from typing import NamedTuple

from natconv_batch.formula import Value, magnitude, named, total
from natconv_batch.model.fluids.base import Fluid
from natconv_batch.tracing.conditions import ALWAYS, NEVER, Condition
from natconv_batch.tracing.row import Optional, Row

_TINY = 1e-100


class Flow(NamedTuple):
    h: Value
    drive: Value  # the temperature difference that h acts on
    bridged: Value = 1.0  # what supports multiply the heat by


def emissivity_of(row: Row, fluid: Fluid, *columns: str) -> Optional:
    """From the first of the columns that is given."""

    def read() -> Optional:
        if column := row.first_of(*columns):
            return Optional(row.number(column), ALWAYS)
        if fluid.is_vacuum:
            raise row.missing("emissivity", "finish")
        row.assume("no emissivity, so radiation is left out and q_total is convection alone")
        row.rests_on("emissivity", "radiation is left out")
        return Optional(0.0, NEVER)

    if fluid.is_opaque:
        row.assume("a liquid is opaque, so there is no radiation through it")
        return Optional(0.0, NEVER)
    emissivity, is_given = row.merged(read)
    return Optional(fluid.seen_through(emissivity), is_given)


def mean(values: Sequence[Value], weights: Sequence[Value]) -> Value:
    if len(values) == 1:
        return values[0]
    return total(value * weight for value, weight in zip(values, weights, strict=True)) / total(weights)


def heat_results(
    areas: Sequence[Value], convection: Sequence[Flow], radiation: Sequence[Flow], count: Value
) -> dict[str, Value]:
    """One area and flow for each face. The mean h keeps q = h A ΔT."""
    results: dict[str, Value] = {"surface_area_m2": total(areas) * count}
    losses = []
    for mode, flows in (("conv", convection), ("rad", radiation)):
        if flows:
            faces = list(zip(areas, flows, strict=True))
            weights = [area * (magnitude(flow.drive) + _TINY) for area, flow in faces]
            results[f"h_{mode}_w_m2k"] = mean([flow.h for flow in flows], weights)
            losses.append(
                named(
                    f"q_{mode}",
                    total(flow.h * area * flow.drive * flow.bridged for area, flow in faces) * count,
                    "W",
                )
            )
            results[f"q_{mode}_w"] = losses[-1]
    return results | {"q_total_w": named("q_total", total(losses), "W", "heat lost")}


def limit_heat(row: Row, has_area: Condition, radiates: Condition) -> None:
    row.limit(("surface_area_m2", "q_conv_w", "q_rad_w", "q_solar_w", "q_total_w"), has_area)
    if radiates is not NEVER:
        row.limit(("h_rad_w_m2k", "q_rad_w"), radiates)
