"""What a row's heat costs in a year, what insulating it would save, and whether it is safe."""

from natconv_batch.catalog.geometries import GEOMETRIES
from natconv_batch.catalog.insulation import NOT_APPLICABLE
from natconv_batch.catalog.units import MMBTU_KWH
from natconv_batch.formula import Value, named
from natconv_batch.model.audit import recommendation
from natconv_batch.model.audit.energy_cost import Tariff
from natconv_batch.model.audit.hazards import coldest, dew_point, hottest
from natconv_batch.model.items import dispatch, tank_floor
from natconv_batch.tracing.row import Row


def audit(row: Row) -> dict[str, Value]:
    geometry = GEOMETRIES[row.name("geometry")]
    if geometry.is_enclosure or geometry.is_tube or tank_floor.is_floor(row, geometry):
        results = dispatch.heat_loss(row)
        with row.only(row.filled("proposed_insulation") & ~row.giving("proposed_insulation", NOT_APPLICABLE)):
            row.warn(f"no insulation can be proposed for a {geometry.name}")
        return results | _yearly(row, results["q_total_w"], Tariff.of(row, results["q_total_w"]))

    item, line, state, results = dispatch.open_surface(row, geometry)
    solved = state.faces
    dispatch.show_heat(row, results)
    tariff = Tariff.of(row, results["q_total_w"])
    results |= _yearly(row, results["q_total_w"], tariff)

    results |= {"t_hottest_c": hottest(solved), "missing": state.missing}
    if layers := item.build.layers:
        results["k_factor"] = 1 / layers[0].resists
    risk = results["t_hottest_c"] > row.number("burn_limit_c")
    results["burn_risk"] = named("burn_risk", risk, meaning="is any face above the limit?", brief=True)
    if item.around.fluid.is_air:
        is_humid = row.given("relative_humidity")
        with row.only(~is_humid):
            row.assume("no relative_humidity, so there is no dew point margin; give it with --set")
        if row.ever(is_humid):
            with row.only(is_humid):
                margin = coldest(solved) - dew_point(row, item.around.t_ambient)
            results["dew_point_margin_k"] = named("dew_point_margin", margin, "K")
            row.limit(["dew_point_margin_k"], is_humid)
    row.show("safety", map(results.get, ("burn_risk", "dew_point_margin_k")))
    return results | recommendation.decide(item, line, state, results["q_total_w"], tariff)


def _yearly(row: Row, q: Value, tariff: Tariff | None) -> dict[str, Value]:
    if tariff is None:
        return {}
    yearly: dict[str, Value] = {"heat_kwh_per_year": named("heat", tariff.heat_kwh(q), "kWh a year")}
    row.limit(yearly, tariff.applies)
    if row.ever(tariff.has_fuel):
        with row.only(tariff.has_fuel):
            price, co2 = tariff.price(), tariff.co2_per_kwh()
        fuel = named("fuel", tariff.fuel_kwh(q), "kWh a year")
        for name, value, is_known in (
            ("fuel_kwh_per_year", fuel, tariff.has_fuel),
            ("cost_per_year", named("cost", fuel * price.value, "a year"), price.is_given),
            ("co2_kg_per_year", named("CO₂", fuel * co2.value, "kg a year"), co2.is_given),
        ):
            yearly[name] = value
            row.limit([name], is_known)
    row.show_results("a year", yearly, yearly)
    for name in ("heat", "fuel"):
        if (in_kwh := f"{name}_kwh_per_year") in yearly and f"{name}_mmbtu_per_year" in row.setup.results:
            yearly[f"{name}_mmbtu_per_year"] = yearly[in_kwh] / MMBTU_KWH
            row.limit([f"{name}_mmbtu_per_year"], row.has_result(in_kwh))
    return yearly
