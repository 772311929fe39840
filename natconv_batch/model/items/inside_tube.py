"""Heat from the wall of a tube to the fluid inside it."""

from collections.abc import Callable
from functools import cache
from math import pi
from typing import NamedTuple

from natconv_batch.catalog.correlation import Geometry, Method
from natconv_batch.formula import Formula, Value, bind, clip, exp, maximum, minimum, named, root
from natconv_batch.model.fluids.base import Fluid
from natconv_batch.model.fluids.builtin import OwnFluid, fluid_of
from natconv_batch.model.geometry.dimensions import method_of
from natconv_batch.model.geometry.outline import count_of, stated_area
from natconv_batch.model.inputs.insulation import warn_of_unused_layers
from natconv_batch.model.items.flowing_line import FLOW, OUTLET
from natconv_batch.notes import UnusableRow
from natconv_batch.physics import convection
from natconv_batch.physics.convection import Convection, Scope
from natconv_batch.physics.face_sums import Flow, heat_results
from natconv_batch.tracing.conditions import ALWAYS, NEVER
from natconv_batch.tracing.row import Row

_TINY = 1e-30


class _Bulk(NamedTuple):
    """The flow at one mean temperature."""

    t: Formula
    t_film: Formula
    velocity: Value
    scope: Scope
    chosen: Convection
    capacity: Formula  # ρ c_p


def _at_bulk(
    fluid: Fluid,
    method: Method,
    measure: Callable[[str], Formula],
    t_wall: Formula,
    t_bulk: Formula,
    velocity: Formula,
) -> _Bulk:
    t_film = named("T_film", (t_wall + t_bulk) / 2, "°C", "film temperature")
    delta_t = named("ΔT", t_wall - t_bulk, "K", "wall above bulk")
    bulk, wall = fluid.at(t_bulk), fluid.at(clip(t_wall, *fluid.celsius))
    ratio = bulk.viscosity * bulk.density / (wall.viscosity * wall.density)
    flow: convection.Symbols = {
        "V": abs(velocity),
        "heating": named("heating", delta_t >= 0, meaning="is the wall the hotter?", brief=True),
        "up": velocity >= 0,
        "μ_b/μ_w": named("μ_b/μ_w", ratio, meaning="viscosity in the bulk over that at the wall", brief=True),
    }
    film = convection.property_symbols(fluid.at(t_film), t_film)
    scope = convection.flow_scope(fluid, bulk, t_bulk, delta_t, measure("diameter_m"), measure).but(
        flow, film
    )
    chosen = convection.convect(method.rule, scope)
    if method.regime is not None:
        chosen = chosen._replace(regime=scope(method.regime))
    return _Bulk(t_bulk, t_film, velocity, scope, chosen, bulk.conductivity * bulk.prandtl / bulk.viscosity)


def heat_loss(row: Row, geometry: Geometry) -> dict[str, Value]:
    has_inlet = row.merged(lambda: row.has(FLOW) and row.first_of("t_bulk_c", "t_process_c") == "t_process_c")
    t_wall, t_given = row.number("t_surface_c"), row.number("t_process_c" if has_inlet else "t_bulk_c")
    given_velocity = None if has_inlet else row.number("velocity_m_s")
    length = row.number("length_m")
    # A nominal size does not give the bore.
    bore = row.merged(lambda: row.number(row.first_of("bore_m", "diameter_m") or "diameter_m"))

    def measure(symbol: str) -> Formula:
        return bore if symbol == "diameter_m" else row.number(symbol)

    fluid = fluid_of(row, t_given)
    if fluid.is_vacuum:
        raise UnusableRow(f"{row.header('fluid')} vacuum cannot flow in a tube")
    if isinstance(fluid, OwnFluid) and has_inlet:
        raise UnusableRow("a row's own fluid has no density, so give t_bulk_c and velocity_m_s")
    if isinstance(fluid, OwnFluid):
        row.assume("a row's own fluid has the same viscosity at the wall as in the bulk")
    if geometry.name.startswith("vertical"):
        row.assume("in an upright tube a positive velocity is upward, and a negative one downward")
    method_name, method = method_of(row, geometry, fluid)
    (size,) = geometry.sizes
    stated = row.merged(lambda: stated_area(row, geometry, size))
    area = stated.is_given.select(stated.value, named("A", bind(size.area, measure), "m²"))

    if given_velocity is None:
        bulk, rate = _from_inlet(row, fluid, method, measure, area)
    else:
        bulk = _at_bulk(fluid, method, measure, t_wall, t_given, given_velocity)
    fluid.check(row, bulk.t_film, t_wall)
    fluid.check_data(row, bulk.t, "bulk")
    fluid.check_data(row, t_wall, "wall", is_minor=True)
    if row.given("pressure_pa") is not NEVER:
        fluid.check_density(row, bulk.t, bore)
    checks = list(
        convection.method_checks(f"{method_name} in a {geometry.name}", method, bulk.chosen, bulk.scope)
    )
    row.check(*checks)
    row.show(geometry.name, (bulk.t_film, *convection.flow_steps(bulk.chosen)))
    warn_of_unused_layers(row, geometry)

    h, drive = convection.coefficient(bulk.chosen), named("ΔT", t_wall - t_given, "K", "wall above bulk")
    results = convection.flow_results(bulk.chosen, fluid) | {"t_outer_c": t_wall}
    if row.setup.has_bands:
        h = convection.uncertain(h, method.rule, bulk.chosen, checks)
    if given_velocity is None:
        units = named("NTU", h * area / rate)
        results[OUTLET] = outlet = named("T_outlet", t_wall - (t_wall - t_given) * exp(-units), "°C")
        drive = named("ΔT_lm", (outlet - t_given) / maximum(units, _TINY), "K", "log mean")
    else:
        # The bulk is the mean of inlet and outlet, and the outlet cannot pass the wall.
        is_too_much = 4 * h * length / bore > 2 * abs(given_velocity) * bulk.capacity
        text = (
            f"the wall passes more heat than this stream can carry; give {FLOW} and the inlet's t_process_c "
        )
        row.warn_if(is_too_much & (abs(drive) > 0), text + "in place of t_bulk_c")
    return results | heat_results([area], [Flow(h, drive)], [], count_of(row, ALWAYS))


def _from_inlet(
    row: Row, fluid: Fluid, method: Method, measure: Callable[[str], Formula], area: Value
) -> tuple[_Bulk, Formula]:
    """The flow at the mean of inlet and outlet, and its heat capacity rate."""
    t_wall, t_inlet, mass_flow = map(row.number, ("t_surface_c", "t_process_c", FLOW))
    own_velocity = row.optional("velocity_m_s", 0.0)

    @cache
    def at(t: Formula) -> tuple[_Bulk, Formula]:
        t = named("T_bulk", clip(t, *fluid.celsius), "°C", "mean of inlet and outlet", brief=True)
        density = named("ρ", fluid.density(t), "kg/m³", brief=True)
        velocity = own_velocity.is_given.select(
            own_velocity.value, mass_flow / (density * pi / 4 * measure("diameter_m") ** 2)
        )
        bulk = _at_bulk(fluid, method, measure, t_wall, t, named("V", velocity, "m/s"))
        capacity = named("c_p", bulk.capacity / density, "J/kgK", brief=True)
        return bulk, maximum(mass_flow * capacity, _TINY)

    def imbalance(t: Formula) -> tuple[Formula, float]:
        bulk, rate = at(t)
        outlet = t_wall - (t_wall - t_inlet) * exp(-convection.coefficient(bulk.chosen) * area / rate)
        return t - (t_inlet + outlet) / 2, 1e-9

    fluid.check_data(row, t_inlet, "inlet")
    return at(root(imbalance, minimum(t_wall, t_inlet), maximum(t_wall, t_inlet), t_inlet))
