"""Heat across the layer between two walls, from `t_surface_c` to `t_other_wall_c`."""

from natconv_batch.catalog.correlation import REGIMES, Geometry, K
from natconv_batch.formula import Value, bind, maximum, named, where
from natconv_batch.model.exterior.in_fluid import radiation_coefficient
from natconv_batch.model.fluids.builtin import fluid_of
from natconv_batch.model.geometry.dimensions import method_of
from natconv_batch.model.geometry.outline import count_of, extent_of, use_of
from natconv_batch.model.inputs.insulation import warn_of_unused_layers
from natconv_batch.physics import convection
from natconv_batch.physics.face_sums import Flow, emissivity_of, heat_results, limit_heat
from natconv_batch.tracing.row import Row


def heat_loss(row: Row, geometry: Geometry) -> dict[str, Value]:
    t_surface, t_other = row.number("t_surface_c"), row.number("t_other_wall_c")
    t_mean = named("T_film", (t_surface + t_other) / 2, "°C", "mean of the walls")
    delta_t = named("ΔT", t_surface - t_other, "K", "between the walls")
    fluid = fluid_of(row, t_mean)
    method_name, method = method_of(row, geometry, fluid)
    title, use = use_of(geometry, method_name)
    extent = extent_of(row, geometry, use.sizes)
    walls, measure = extent.walls, extent.sizes.__getitem__
    gap, path = bind(extent.length, measure), bind(walls.path, measure)
    row.fail_outside(
        path * (gap > 0), "the inner diameter must be above 0, and less than the outer", low=1e-300
    )
    scope = convection.flow_scope(fluid, fluid.at(t_mean), t_mean, delta_t, gap, measure)
    scope = scope.but({"gas": named("gas", fluid.is_gas, brief=True)})
    if walls.extent is not None:
        scope = scope.but({"H/δ": named("H/δ", bind(walls.extent, measure) / gap, meaning="aspect ratio")})

    chosen = convection.convect(method.rule, scope)
    for wall in (t_surface, t_other):
        fluid.check(row, t_mean, wall)
    fluid.check_density(row, t_mean, gap)
    checks = [] if fluid.is_vacuum else list(convection.method_checks(title, method, chosen, scope))
    row.check(*checks)
    # Some formulas fall below pure conduction inside their own range.
    chosen = chosen._replace(
        nusselt=maximum(chosen.nusselt, 1),
        regime=where(chosen.nusselt > 1, chosen.regime, REGIMES.index("conduction")),
    )
    h_conv = named("h_conv", chosen.nusselt * scope(K) / path, "W/m²K", "on the lower or inner wall")
    if row.setup.has_bands:
        h_conv = convection.uncertain(h_conv, method.rule, chosen, checks)

    radiation, ours = [], emissivity_of(row, fluid, "emissivity", "finish")
    if row.ever(ours.is_given):
        with row.only(ours.is_given):
            theirs = row.optional("emissivity_other_wall", ours.value)
            with row.only(~theirs.is_given):
                row.assume("no emissivity_other_wall, so both walls have the same")
        ratio = bind(named("A₁/A₂", walls.area_ratio), measure)
        between = ours.is_given.select(1 / (1 / ours.value + ratio * (1 / theirs.value - 1)), 0.0)
        exchange = named("ε₁₂", between, meaning="emissivity between the walls")
        radiation = [Flow(radiation_coefficient(exchange, t_surface, t_other), delta_t)]

    row.show(geometry.name, (*convection.flow_steps(chosen), h_conv))
    if not fluid.is_opaque:
        with row.only(row.filled("emissivity_other_wall") & ~ours.is_given):
            row.warn(f"{row.header('emissivity_other_wall')} is not used without an emissivity")
    warn_of_unused_layers(row, geometry)
    area = extent.stated_area.is_given.select(
        extent.stated_area.value, named("A", bind(extent.area, measure), "m²")
    )
    if geometry.name == "horizontal_gap" and not fluid.is_vacuum:
        with row.only(extent.has_area):  # ours: side walls delay the onset about as the fourth power
            aspect = bind(extent.area, measure) ** (1 / 2) / gap
            is_hindered = (chosen.nusselt > 1) & (aspect < 2) & (chosen.rayleigh * aspect**4 < 1e5)
            row.warn_if(
                is_hindered, "the layer is so narrow that its side walls hinder the flow, and h is too high"
            )
    limit_heat(row, extent.has_area, ours.is_given)
    results = convection.flow_results(chosen, fluid) | {"t_outer_c": t_surface}
    return results | heat_results([area], [Flow(h_conv, delta_t)], radiation, count_of(row, extent.has_area))
