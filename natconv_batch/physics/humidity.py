"""Moist air."""

from natconv_batch.formula import Formula, Value, ln, named


def dew_point(t_air: Value, relative_humidity: Value) -> Formula:
    """The dew point in °C over liquid water, by the Magnus form. The tests hold it to CoolProp's."""
    gamma = named("γ", ln(relative_humidity) + 17.625 * t_air / (243.04 + t_air))
    return named("T_dew", 243.04 * gamma / (17.625 - gamma), "°C", "dew point")
