"""What only an audit reads: hours, prices, limits and proposals."""

from natconv_batch.catalog import units
from natconv_batch.catalog.column_types import (
    ABOVE_ABSOLUTE_ZERO,
    NOT_NEGATIVE,
    ZERO_TO_ONE,
    Column,
    Domain,
    share_column,
    thickness_column,
)

AUDIT = (
    Column(
        "hours_per_year",
        "Hours in service",
        units.HOURS,
        Domain(0.0, 8784.0, "from 0 to 8784 hours"),
        synonyms="hours, operating hours, annual hours, running hours",
        phrases="operating|running|run? hours yr|year?, annual operating|running hours",
        cues="hours",
    ),
    share_column(
        "efficiency",
        "Of the boiler or heater, on the gross heating value",
        "boiler efficiency",
        cues="efficiency",
    ),
    Column(
        "cop", "Coefficient of performance of the chiller, for a gain", units.NUMBER, plain_name="chiller COP"
    ),
    Column(
        "fuel",
        "A named fuel, for its CO2",
        synonyms="fuel type",
        outranked_by=("co2_kg_per_kwh",),
        alternatives=("co2_kg_per_kwh",),
    ),
    Column(
        "price_per_kwh",
        "Of the fuel (gross) or electricity, in any currency",
        units.PRICE,
        NOT_NEGATIVE,
        phrases="fuel|energy|gas? price|cost",
        plain_name="price of energy",
        cues="price tariff",
    ),
    Column(
        "co2_kg_per_kwh",
        "In place of a named fuel's factor",
        units.EMISSION,
        NOT_NEGATIVE,
        plain_name="CO₂ factor",
    ),
    share_column("relative_humidity", "Of the ambient air", "rh, humidity", cues="humidity rh"),
    Column(
        "burn_limit",
        "The hottest surface that is safe to touch",
        units.TEMPERATURE,
        ABOVE_ABSOLUTE_ZERO,
        60.0,
    ),
    Column("proposed_insulation", "Material to fit"),
    Column(
        "proposed_mode",
        "How it is fitted: replace, add or repair",
        default="replace",
        loosely_matched=True,
        plain_name="way of fitting",
    ),
    thickness_column(
        "proposed_thickness",
        "Thickness of the proposal",
        phrases="proposed insulation thickness",
        outranked_by=("proposed_goal",),
    ),
    Column(
        "proposed_goal",
        "In place of a thickness: touch, dew_point, economic, ashrae_90_1 or max_loss",
        plain_name="goal for the thickness",
        outranked_by=("proposed_thickness_m",),
    ),
    Column(
        "max_loss",
        "For that goal: the most heat per length of pipe",
        units.LOSS_PER_LENGTH,
        loosely_matched=True,
        plain_name="greatest loss allowed",
    ),
    Column(
        "max_loss",
        "Or per outer area",
        units.HEAT_FLUX,
        loosely_matched=True,
        plain_name="greatest loss allowed",
    ),
    Column(
        "dew_margin",
        "How far above the dew point that goal keeps the jacket",
        units.TEMPERATURE_DIFFERENCE,
        NOT_NEGATIVE,
        0.0,
        loosely_matched=True,
        plain_name="margin over the dew point",
    ),
    Column(
        "proposed_emissivity",
        "Of the new jacket; empty for the present one's",
        units.FRACTION,
        ZERO_TO_ONE,
        plain_name="emissivity of a new jacket",
    ),
    Column(
        "install_cost",
        "Of the proposal for the whole row",
        units.NUMBER,
        NOT_NEGATIVE,
        synonyms="installed cost",
        plain_name="installed cost",
    ),
)
