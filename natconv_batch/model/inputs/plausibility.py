"""Values that can be computed, but are far likelier to be a typing error than a design."""

from natconv_batch.catalog import assumptions
from natconv_batch.catalog.fluids import saturation_temperature
from natconv_batch.catalog.insulation import INSULATIONS
from natconv_batch.catalog.units import ATMOSPHERE_PA, ZERO_CELSIUS_K
from natconv_batch.formula import Formula, Value, equal, magnitude
from natconv_batch.model.inputs.materials import Layer
from natconv_batch.tracing.conditions import ALWAYS, Choice, Condition
from natconv_batch.tracing.row import Row

MOST_INSULATING_W_MK = 5.0  # dense refractory reaches about half of this
_ROOM_K = (ZERO_CELSIUS_K - 20, ZERO_CELSIUS_K + 50)


def _suffix(row: Row, name: str) -> str | None:
    unit = row.setup.matches[name].unit if name in row.setup.matches else None
    return unit.suffix if unit else None


def conductivity(row: Row, name: str) -> Formula:
    """An insulation's conductivity in W/mK, with a warning if it seems to be in mW/mK."""
    text = f"{row.header(name)} is far too high for insulation; is it in mW/mK (40 for 0.04)?"
    row.warn_outside(row.number(name), text, high=MOST_INSULATING_W_MK)
    return row.number(name)


def check_layer(row: Row, layer: Layer, size: Choice, diameter: Value | None) -> None:
    """Warn of a thickness that is so large or small that its unit is probably wrong."""
    # Cryogenic lines carry up to 0.3 m, and cold boxes and heat stores a metre.
    thickest = 1.5 if diameter is None else 0.45 + diameter / 10
    is_built_in = Condition.any_of(map(layer.material.of, INSULATIONS))
    for name, is_from_it in size.cases.items():
        with row.restricted_to(is_from_it):
            fix = "check its unit" if _suffix(row, name) == "mm" else "is it in mm?"
            text = f"{row.header(name)} makes the insulation implausibly thick for this item; {fix}"
            row.warn_outside(layer.thickness - thickest, text, high=0)
            with row.restricted_to(is_built_in):
                text = f"{row.header(name)} gives under 3 mm of insulation; is it in inches or metres?"
                row.warn_outside(layer.thickness, text, low=2.99e-3, unless=equal(layer.thickness, 0))


def check_steam(row: Row, t_steam: Formula) -> None:
    """Warn if a loosely matched temperature, in °C, is far below saturation at the steam pressure."""
    if row.is_loosely_matched("t_process_c") and row.has_cell("steam_pressure_barg"):
        boiling = saturation_temperature(row.unchecked("steam_pressure_barg") * 1e5 + ATMOSPHERE_PA)
        text = f"{row.header('t_process_c')} was used, but is well below saturation at "
        row.warn_if(t_steam < boiling - 10, text + row.header("steam_pressure_barg"))


def check_air(row: Row, t_ambient: Value, wind: Value | None) -> None:
    """Warn of an air temperature that seems to be in kelvin, or a wind that seems to be in ft/min."""
    low, high = _ROOM_K
    with row.restricted_to(
        ALWAYS if _suffix(row, "t_ambient_c") in ("c", None) else ~row.where_cell("t_ambient_c")
    ):
        text = f"{row.header('t_ambient_c')} is as hot as an oven; is it in kelvin (293 for 20 °C)?"
        row.warn_outside(magnitude(t_ambient - (low + high) / 2), text, low=(high - low) / 2)
    if wind is not None:
        row.warn_outside(wind, f"{row.header('wind_m_s')} is beyond any storm; is it in ft/min?", high=100)


def check_hours(row: Row, hours: Formula) -> None:
    """Note that hours a day are taken all year, and warn of yearly hours that seem to be daily."""
    source, header = row.setup.matches.get("hours_per_year"), row.header("hours_per_year")
    with row.restricted_to(row.where_cell("hours_per_year")):
        if _suffix(row, "hours_per_year"):
            row.remark(text := f"{header} holds all the year round")
            row.assumes(assumptions.ALL_YEAR, text)
        elif source and source.vague:
            text = f"{header} is read as hours a year, and is 24 or less; is it hours a day?"
            row.warn_if((hours > 0) & (hours <= 24), text)
