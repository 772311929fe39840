"""Our names and notes in plain words, for a reader who never sees a column."""

import re
from functools import cache

from natconv_batch.catalog.geometries import CORRELATIONS, GEOMETRIES
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.catalog.insulation import INSULATIONS
from natconv_batch.reading.headers.recognition import NAMES

_PLAIN = {
    "t_surface": "surface temperature",
    "t_ambient": "air temperature",
    "t_process": "process temperature",
    "t_surroundings": "temperature of the surroundings",
    "t_ground": "ground temperature",
    "price_per_kwh": "price of energy",
    "co2_kg_per_kwh": "CO₂ factor",
    "h_inside": "inside film coefficient",
    "cop": "chiller COP",
    "count": "number of like items",
    "fluid": "surrounding fluid",
    "pressure": "air pressure",
    "soil_k": "soil conductivity",
    "wall_k": "wall conductivity",
    "insulation_k": "insulation conductivity",
    "proposed_emissivity": "emissivity of a new jacket",
    "proposed_goal": "goal for the thickness",
    "proposed_mode": "way of fitting",
    "install_cost": "installed cost",
    "dew_margin": "margin over the dew point",
    "max_loss": "greatest loss allowed",
    "q_total": "the heat",
    "ashrae_90_1": "ASHRAE 90.1",
}
_PROPER = re.compile(
    r"\b(churchill|chu|holman|morgan|popiel|bernstein|whitaker|hollands|raithby|fujii|imura|vliet|gnielinski|"
    r"dittus|boelter|sieder|tate|yuge|amato|tien|eckert|jackson|brown|gauvin|metais|emery|kreith|cohen|rohsenow)\b"
)
_DEFAULT = re.compile(r"(\w+) = (.*) \((as set|the default)\)")


def words(name: str) -> str:
    if name in CORRELATIONS:
        return _PROPER.sub(lambda found: found[0].capitalize(), name.replace("_", " "))
    stem = NAMES[name][0].stem if name in NAMES else name
    return _PLAIN.get(stem) or stem.replace("_", " ")


@cache
def _identifiers() -> re.Pattern[str]:
    stems = (column.stem for column in COLUMNS.values())
    names = {
        *NAMES,
        *stems,
        *CORRELATIONS,
        *GEOMETRIES,
        *INSULATIONS,
        *_PLAIN,
        "natural_gas",
        "heavy_oil",
        "dew_point",
    }
    return re.compile(rf"\b(?:{'|'.join(name for name in names if '_' in name or name == 'cop')})\b")


def in_words(note: str) -> str:
    return _identifiers().sub(lambda found: words(found[0]), note)


def sentence(assumption: str) -> str:
    if (found := _DEFAULT.fullmatch(assumption)) and found[1] in NAMES:
        name, value, origin = found.groups()
        column, unit = NAMES[name]
        label = (unit.label if unit else "") or "per kWh" * (column.stem == "price_per_kwh")
        value = f"{value} {label}".rstrip() if column.quantity else words(value)
        text = f"{words(name)}: {value}{' (our default)' * (origin != 'as set')}"
    else:
        text = in_words(re.sub(r"; give \w+ with --set", "", assumption)).replace(" under [stock]", "")
    return text[:1].upper() + text[1:]
