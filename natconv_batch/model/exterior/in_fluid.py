"""What one outer face exchanges with its surroundings at a given temperature."""

from typing import NamedTuple

from natconv_batch.catalog.correlation import has_steps
from natconv_batch.catalog.units import ZERO_CELSIUS_K
from natconv_batch.formula import Formula, Value, clip, named, varying
from natconv_batch.model.exterior.solar import absorbed_sun
from natconv_batch.model.fluids.base import Fluid
from natconv_batch.model.fluids.builtin import doubt_process_columns, fluid_of
from natconv_batch.model.geometry.outline import Use
from natconv_batch.model.inputs import plausibility
from natconv_batch.notes import Check
from natconv_batch.physics import convection, mixed_convection
from natconv_batch.physics.convection import Convection, Scope
from natconv_batch.tracing.conditions import NEVER, Condition
from natconv_batch.tracing.row import Row

ABSOLUTE = "absolute"
_SIGMA = named("σ", 5.670374419e-8, "W/m²K⁴", "Stefan-Boltzmann constant", brief=True)


def radiation_coefficient(emissivity: Value, t_surface: Value, t_facing: Value) -> Formula:
    ours, theirs = (
        named("T₁", t_surface + ZERO_CELSIUS_K, "K", ABSOLUTE),
        named("T₂", t_facing + ZERO_CELSIUS_K, "K", ABSOLUTE),
    )
    h = emissivity * _SIGMA * (ours**2 + theirs**2) * (ours + theirs)
    return named("h_rad", h, "W/m²K", "radiation coefficient")


class Surroundings(NamedTuple):
    fluid: Fluid
    t_ambient: Formula
    t_facing: Value | None  # what the surface radiates to, unless that is the ambient on every row
    wind: Value | None  # None if every row is in still air
    sun: Value | None  # W/m² absorbed; None if no row has any


def surroundings_of(row: Row) -> Surroundings:
    t_ambient = row.number("t_ambient_c")
    fluid = fluid_of(row, t_ambient)
    doubt_process_columns(row, fluid)
    t_facing = row.optional("t_surroundings_c", t_ambient).if_any
    speed: Formula | None = row.number("wind_m_s")
    if not (row.setup.is_uncertain("wind_m_s") or row.ever(row.given("wind_m_s"))):
        speed = None
    if fluid.is_air:
        plausibility.check_air(row, t_ambient, speed)
    return Surroundings(fluid, t_ambient, t_facing, speed, absorbed_sun(row))


def in_still_air(around: Surroundings, is_calm: Condition) -> Surroundings:
    if around.wind is None or is_calm is NEVER:
        return around
    return around._replace(wind=varying(is_calm.select(0.0, around.wind)))


class Exchange(NamedTuple):
    t_outer: Formula
    excess: Formula  # over the ambient
    above_facing: Formula  # over what it radiates to
    t_film: Formula
    flow: Convection
    h_conv: Formula
    h_rad: Formula | None
    sun: Value | None

    @property
    def h_total(self) -> Formula:
        return self.h_conv if self.h_rad is None else self.h_conv + self.h_rad

    @property
    def flux(self) -> Formula:
        convected = self.h_conv * self.excess
        given_off = convected if self.h_rad is None else convected + self.h_rad * self.above_facing
        return given_off if self.sun is None else given_off - self.sun


class Trial(NamedTuple):
    """An exchange, with how its correlation was chosen."""

    exchange: Exchange
    scope: Scope
    natural: Convection
    blend: mixed_convection.Blend | None


class Face(NamedTuple):
    around: Surroundings
    use: Use
    length: Value
    sizes: dict[str, Value]  # any others that its correlations name
    emissivity: Value | None

    @property
    def has_steps(self) -> bool:
        blown = self.around.wind is not None and self.use.wind
        return has_steps(self.use.method.rule) or bool(blown and has_steps(blown.rule))

    def at(self, t_outer: Formula) -> Trial:
        return self._exchange(t_outer, t_outer - self.around.t_ambient, None, is_searching=False)

    def on_trial(self, excess: Formula, judge: Scope | None = None) -> Trial:
        """At a temperature that a search proposes. With a `judge`, by the correlations chosen for that."""
        t_outer = named(
            "T_outer", self.around.t_ambient + excess, "°C", "solved from the heat balance", brief=True
        )
        return self._exchange(t_outer, excess, judge, is_searching=True)

    def scope(self, excess: Formula, *, is_searching: bool) -> tuple[Formula, Scope]:
        """The film temperature, and the flow's symbols."""
        fluid, t_ambient, _, speed, _ = self.around
        film_share, expansion_share = self.use.method.film
        t_film = named("T_film", t_ambient + film_share * excess, "°C", "where the properties are taken")
        # A search may stray beyond the data. The check on the film temperature sees to the final value.
        properties = fluid.at(clip(t_film, *fluid.celsius) if is_searching else t_film)
        if expansion_share != film_share:
            t = t_ambient + expansion_share * excess
            properties = properties._replace(
                expansion=fluid.at(clip(t, *fluid.celsius) if is_searching else t).expansion
            )
        scope = convection.flow_scope(fluid, properties, t_film, excess, self.length, self.sizes.__getitem__)
        return t_film, scope if speed is None else scope.but({"V": speed})

    def _exchange(self, t_outer: Formula, excess: Value, judge: Scope | None, *, is_searching: bool) -> Trial:
        _, t_ambient, t_facing, speed, sun = self.around
        excess = named("ΔT", excess, "K", "surface above ambient", brief=is_searching)
        t_film, scope = self.scope(excess, is_searching=is_searching)
        natural = convection.convect(self.use.method.rule, scope, judge)
        blend = (
            mixed_convection.blend(self.use.wind, natural, scope, judge)
            if self.use.wind and speed is not None
            else None
        )
        flow = blend.result if blend else natural

        h_rad = None
        if self.emissivity is not None:
            h_rad = radiation_coefficient(
                self.emissivity, t_outer, t_ambient if t_facing is None else t_facing
            )
        above_facing = excess if t_facing is None else excess + (t_ambient - t_facing)
        h_conv = convection.coefficient(flow)
        if (effectiveness := self.use.method.effectiveness) is not None:
            share = scope.but({"h": h_conv})(
                named("η_all", effectiveness, meaning="of fins and base together")
            )
            h_conv = named("h_effective", share * h_conv, "W/m²K")
        exchange = Exchange(t_outer, excess, above_facing, t_film, flow, h_conv, h_rad, sun)
        return Trial(exchange, scope, natural, blend)

    def checks(self, trial: Trial) -> list[Check]:
        """That each correlation is within its range."""
        if self.around.fluid.is_vacuum:
            return []
        _, scope, natural, blend = trial
        is_swamped = blend.is_forced if blend else 0.0
        checks = list(convection.method_checks(self.use.title, self.use.method, natural, scope, is_swamped))
        if self.use.wind and blend:
            checks += convection.range_checks(
                self.use.wind.rule, blend.forced, scope, 1 - blend.is_led_by_wind
            )
        return checks
