"""The properties of a fluid at one temperature."""

from typing import NamedTuple, Protocol

from natconv_batch.formula import Formula, Value, named


class Properties(NamedTuple):
    """k in W/mK, ν in m²/s, Pr, β in 1/K and the density in kg/m³."""

    conductivity: Formula
    viscosity: Formula  # kinematic
    prandtl: Formula
    expansion: Formula
    density: Value  # kg/m³; of air, at one atmosphere


def properties(
    origin: str, conductivity: Value, viscosity: Value, prandtl: Value, expansion: Value, density: Value = 1.0
) -> Properties:
    """These properties as named steps, which a worked example credits to `origin`."""
    return Properties(
        named("k", conductivity, "W/mK", f"conductivity of {origin}", brief=True),
        named("ν", viscosity, "m²/s", f"kinematic viscosity of {origin}", brief=True),
        named("Pr", prandtl, "", f"Prandtl number of {origin}", brief=True),
        named("β", expansion, "1/K", f"expansion coefficient of {origin}", brief=True),
        density,
    )


class FluidData(Protocol):
    """Where the properties of a fluid come from."""

    celsius: tuple[Value, Value]  # the range that they hold in
    pressure: Value  # Pa

    def at(self, t: Value) -> Properties: ...
    def density(self, t: Value) -> Value: ...
