"""Conduction into the soil."""

from math import pi

from natconv_batch.catalog.uncertainty import GROUND, GROUND_SCATTER
from natconv_batch.formula import Formula, Value, named, scattered


def floor_resistance(area: Value, soil_k: Value) -> Formula:
    """The soil's resistance in m²K/W under a floor of `area` m².

    It is taken as a disc on a half-space, which has the shape factor 2 D.
    """
    diameter = named("D_floor", 2 * (area / pi) ** (1 / 2), "m", "of a disc of the floor's area")
    conductance = scattered(2 * soil_k * diameter, GROUND_SCATTER, GROUND)
    return named("R_soil", area / conductance, "m²K/W")
