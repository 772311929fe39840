"""The input columns: one glossary for headers, `--set`, config files and docs."""

from dataclasses import replace

from natconv_batch.catalog import units
from natconv_batch.catalog.column_types import (
    ABOVE_ABSOLUTE_ZERO,
    FINITE,
    LARGEST,
    NOT_NEGATIVE,
    PORTION,
    SHARE,
    ZERO_TO_ONE,
    Column,
    Domain,
)
from natconv_batch.catalog.units import ATMOSPHERE_PA


def _length(stem: str, meaning: str, synonyms: str = "", phrases: str = "", longest: float = 50.0) -> Column:
    return Column(stem, meaning, units.LENGTH, synonyms=synonyms, phrases=phrases, usual=(2e-3, longest))


def _thickness(stem: str, meaning: str, synonyms: str = "", phrases: str = "", least: float = 5e-3) -> Column:
    return Column(stem, meaning, units.LENGTH, NOT_NEGATIVE, None, synonyms, phrases, (least, 0.5))


def _conductivity(stem: str, meaning: str, synonyms: str = "", phrases: str = "") -> Column:
    return Column(stem, meaning, units.CONDUCTIVITY, synonyms=synonyms, phrases=phrases, usual=(5e-3, 0.5))


def _share(stem: str, meaning: str, synonyms: str, phrases: str = "") -> Column:
    return Column(stem, f"{meaning}: 0.8 or 80", units.FRACTION, SHARE, None, synonyms, phrases, (0.05, 100))


def _temperature(
    stem: str, meaning: str, synonyms: str = "", phrases: str = "", usual: tuple[float, float] = (-200, 1200)
) -> Column:
    return Column(stem, meaning, units.TEMPERATURE, ABOVE_ABSOLUTE_ZERO, None, synonyms, phrases, usual)


GROUPS: dict[str, tuple[Column, ...]] = {
    "What": (
        Column("geometry", "The shape", synonyms="shape, type, surface type, geometry type"),
        Column("method", "The published method; empty for the shape's default"),
        Column("fluid", "The fluid that touches the surface", default="air", synonyms="ambient fluid"),
        Column(
            "count",
            "Number of like items",
            units.PIECES,
            NOT_NEGATIVE,
            1.0,
            "qty, quantity, no of items",
            "no|number off",
        ),
    ),
    "Size": (
        _length(
            "length",
            "Length; on the slope for an inclined plate",
            "len, pipe length, run length",
            "total? pipe|line|run? length",
            longest=1e4,
        ),
        _length("width", "Width", "breadth"),
        _length("height", "Height"),
        _length(
            "diameter",
            "Outer diameter, without insulation",
            "od, o d, dia, diam, outer diameter, outside diameter, outer dia, outside dia, pipe od, ø",
            "pipe|line? od, pipe|line outer? diameter",
            longest=20,
        ),
        replace(
            _length(
                "bore",
                "Inner diameter, which with `wall_thickness_m` gives the outer",
                phrases="pipe? id, pipe bore, pipe inner diameter",
                longest=5,
            ),
            lenient=True,
        ),
        Column(
            "area", "Outer area of one item; overrides the computed area", units.AREA, synonyms="surface area"
        ),
        _length("perimeter", "Perimeter of a horizontal plate of any outline"),
        Column(
            "tilt_from_vertical",
            "Tilt: 0 is upright, 90 is level",
            units.ANGLE,
            Domain(0.0, 90.0, "an angle from 0 to 90 degrees"),
            synonyms="angle from vertical",
        ),
        Column(
            "pipe_size",
            "Nominal size, NPS or DN, where no diameter is given",
            units.PIPE_SIZE,
            synonyms="size, nominal size, nominal pipe size, nominal diameter, nominal bore, nb, line size",
            phrases="pipe|line? nominal? size nb?, pipe|line? nominal diameter|bore, pipe|line nb",
        ),
        Column(
            "pipe_material",
            "What the pipe is made of, which decides the diameter of a nominal size; empty for steel",
            phrases="pipe|line|tube? material, moc, material construction",
            lenient=True,
        ),
        Column(
            "pressure_class",
            "Of a valve or flange: 150, 300, 600 or 900",
            default="150",
            phrases="pressure|flange|valve|ansi|asme class|rating",
            lenient=True,
        ),
    ),
    "Surroundings": (
        _temperature(
            "t_ambient",
            "Temperature of the fluid far from the surface",
            "ambient, ambient temp, ambient air temp, amb temp, t amb, tamb, air temp, room temp, t air",
            "outer|outdoor|site ambient|air temp, site ambient",
            usual=(-60, 60),
        ),
        _temperature(
            "t_surroundings",
            "Temperature that the surface radiates to; empty for the ambient",
            "surroundings, surroundings temp, radiant temp, mean radiant temp",
        ),
        Column(
            "emissivity",
            "Emissivity of the outermost surface; empty for convection alone",
            units.FRACTION,
            ZERO_TO_ONE,
            synonyms="emittance, surface emissivity, jacket emissivity, emiss, eps, epsilon, ε",
            phrases="cladding emissivity",
        ),
        Column(
            "finish",
            "A named finish, where no emissivity is given",
            units.NUMBER,
            ZERO_TO_ONE,
            synonyms="surface finish, jacket finish, jacket material, jacket, cladding",
            phrases="insulation? jacket|cladding material|type|finish?, insulation finish",
        ),
        Column(
            "pressure",
            "Absolute pressure of the fluid that touches the surface",
            units.PRESSURE,
            default=ATMOSPHERE_PA,
            synonyms="ambient pressure, atmospheric pressure, barometric pressure",
            usual=(55e3, 110e3),
        ),
        Column(
            "wind",
            "Speed of the fluid across the item",
            units.SPEED,
            NOT_NEGATIVE,
            0.0,
            "wind speed, wind velocity, air speed",
            usual=(0, 40),
        ),
        replace(
            _temperature(
                "t_ground",
                "Temperature of the soil under a tank that stands on it",
                phrases="ground|soil temp",
                usual=(-20, 45),
            ),
            lenient=True,
        ),
        Column(
            "solar",
            "Sunshine, as a mean over the surface",
            units.HEAT_FLUX,
            NOT_NEGATIVE,
            phrases="solar irradiance|radiation|flux",
            usual=(0, 1400),
            lenient=True,
        ),
        Column(
            "solar_absorptance",
            "The share that it absorbs; empty for the finish's",
            units.FRACTION,
            ZERO_TO_ONE,
            phrases="solar? absorptance|absorptivity",
            lenient=True,
        ),
        Column(
            "soil_k",
            "Conductivity of that soil",
            units.CONDUCTIVITY,
            default=1.5,
            phrases="soil|ground conductivity",
            lenient=True,
        ),
    ),
    "Heat source, first given wins": (
        _temperature(
            "t_surface",
            "Temperature of the outermost surface",
            "surface temp, surf temp, skin temp, jacket temp, t surf, temp surface",
            "outer? surface|cladding temp",
        ),
        Column(
            "power", "Heat that one item gives off", units.POWER, FINITE, synonyms="dissipation, heat input"
        ),
        Column("heat_flux", "Heat given off per outer area", units.HEAT_FLUX, FINITE),
        _temperature(
            "t_process",
            "Temperature of the contents",
            "process temp, operating temp, service temp, line temp",
            "pipe|line|fluid operating temp, steam|contents|medium|product operating? temp",
        ),
        Column(
            "steam_pressure",
            "Pressure of saturated steam inside",
            units.STEAM_PRESSURE,
            Domain(-1.0071, 219.62, "a pressure at which water boils: -1.007 to 219.6 bar gauge"),
            phrases="steam operating pressure",
        ),
    ),
    "Layers": (
        Column("h_inside", "Film coefficient on the inner face", units.HEAT_TRANSFER_COEFFICIENT),
        Column(
            "fouling", "Fouling on the inner face", units.RESISTANCE, NOT_NEGATIVE, synonyms="fouling factor"
        ),
        _thickness(
            "wall_thickness",
            "Thickness of the wall, inward from the diameter",
            phrases="pipe? nominal? wall thickness",
            least=5e-4,
        ),
        Column("wall_k", "Conductivity of the wall", units.CONDUCTIVITY, synonyms="wall conductivity"),
        Column(
            "insulation",
            "Insulating material",
            synonyms="insulation type, insulation material, lagging",
            phrases="pipe|line? insulation type|material|code|class|spec|purpose?",
        ),
        _thickness(
            "insulation_thickness",
            "Thickness of the insulation",
            "insulation thk, insul thickness, lagging thickness",
            "pipe|line? nominal? insulation thickness",
        ),
        _conductivity(
            "insulation_k",
            "Conductivity of the insulation, in place of a material's",
            "insulation conductivity",
            "insulation thermal conductivity, insulation lambda|λ",
        ),
        Column("insulation2", "Material of a second, outer layer", phrases="insulation 2 type|material"),
        _thickness("insulation2_thickness", "Thickness of the second layer"),
        _conductivity("insulation2_k", "Conductivity of the second layer, in place of a material's"),
        replace(
            _length(
                "jacket_diameter",
                "Diameter over the insulation, in place of a thickness",
                phrases="jacket|casing|cladding outer? diameter, jacket|casing|cladding|insulation od",
                longest=20,
            ),
            lenient=True,
        ),
    ),
    "Condition": (
        Column(
            "insulation_missing",
            "Share of the insulation that is gone: 0.1 or 10",
            units.FRACTION,
            PORTION,
            lenient=True,
        ),
        Column("bare_emissivity", "Of the part where it is gone", units.FRACTION, ZERO_TO_ONE, lenient=True),
        Column("insulation_k_factor", "On k, for wet or aged insulation", units.NUMBER, lenient=True),
        Column(
            "support_allowance",
            "Share that supports add to an insulated item's heat: 0.15 or 15",
            units.FRACTION,
            PORTION,
            lenient=True,
        ),
    ),
    "Enclosures": (
        _length("gap", "Distance between the walls", "gap width, air gap, spacing"),
        _length(
            "inner_diameter", "Diameter of the inner wall of an annulus; `diameter_m` is the outer wall's"
        ),
        _temperature("t_other_wall", "Temperature of the upper or outer wall", "other wall temp"),
        Column("emissivity_other_wall", "Empty for the same as the first", units.FRACTION, ZERO_TO_ONE),
    ),
    "Fins": (
        Column(
            "fin_count",
            "Number of fins",
            units.NUMBER,
            Domain(2.0, LARGEST, "2 or more"),
            phrases="number fins",
            lenient=True,
        ),
        replace(_length("fin_depth", "How far a fin stands out from the base"), lenient=True),
        replace(_length("fin_thickness", "Thickness of a fin"), lenient=True, usual=(1e-4, 0.02)),
        Column(
            "fin_k", "Conductivity of the fins", units.CONDUCTIVITY, phrases="fin conductivity", lenient=True
        ),
    ),
    "Lines": (
        Column(
            "mass_flow",
            "Along one line, which it enters at `t_process_c`",
            units.MASS_FLOW,
            NOT_NEGATIVE,
            phrases="mass flow rate",
            lenient=True,
        ),
        Column(
            "contents",
            "What it carries: water, steam, air or a CoolProp name",
            units.NUMBER,
            FINITE,
            lenient=True,
        ),
        Column(
            "contents_heat_capacity",
            "In place of that of the named contents",
            units.HEAT_CAPACITY,
            lenient=True,
        ),
    ),
    "Inside tubes": (
        _temperature("t_bulk", "Mean temperature of the fluid in the tube", "bulk temp"),
        Column("velocity", "Mean speed; in an upright tube, negative for downward", units.SPEED, FINITE),
    ),
    "Audit": (
        Column(
            "hours_per_year",
            "Hours in service",
            units.HOURS,
            Domain(0.0, 8784.0, "from 0 to 8784 hours"),
            synonyms="hours, operating hours, annual hours, running hours",
            phrases="operating|running|run? hours, annual operating|running hours",
        ),
        _share("efficiency", "Of the boiler or heater, on the gross heating value", "boiler efficiency"),
        Column("cop", "Coefficient of performance of the chiller, for a gain", units.NUMBER),
        Column("fuel", "A named fuel, for its CO2", synonyms="fuel type"),
        Column(
            "price_per_kwh",
            "Of the fuel (gross) or electricity, in any currency",
            units.PRICE,
            NOT_NEGATIVE,
            phrases="fuel|energy|gas? price|cost",
        ),
        Column("co2_kg_per_kwh", "In place of a named fuel's factor", units.EMISSION, NOT_NEGATIVE),
        _share("relative_humidity", "Of the ambient air", "rh, humidity"),
        Column(
            "burn_limit",
            "The hottest surface that is safe to touch",
            units.TEMPERATURE,
            ABOVE_ABSOLUTE_ZERO,
            60.0,
        ),
        Column("proposed_insulation", "Material to fit"),
        Column("proposed_mode", "How it is fitted: replace, add or repair", default="replace", lenient=True),
        _thickness(
            "proposed_thickness", "Thickness of the proposal", phrases="proposed insulation thickness"
        ),
        Column(
            "proposed_goal", "In place of a thickness: touch, dew_point, economic, ashrae_90_1 or max_loss"
        ),
        Column(
            "max_loss", "For that goal: the most heat per length of pipe", units.LOSS_PER_LENGTH, lenient=True
        ),
        Column("max_loss", "Or per outer area", units.HEAT_FLUX, lenient=True),
        Column(
            "dew_margin",
            "How far above the dew point that goal keeps the jacket",
            units.TEMPERATURE_DIFFERENCE,
            NOT_NEGATIVE,
            0.0,
            lenient=True,
        ),
        Column(
            "proposed_emissivity",
            "Of the new jacket; empty for the present one's",
            units.FRACTION,
            ZERO_TO_ONE,
        ),
        Column(
            "install_cost",
            "Of the proposal for the whole row",
            units.NUMBER,
            NOT_NEGATIVE,
            synonyms="installed cost",
        ),
    ),
    "Own fluid": (
        Column("fluid_k", "Thermal conductivity", units.CONDUCTIVITY),
        Column("fluid_kinematic_viscosity", "Kinematic viscosity", units.DIFFUSIVITY),
        Column("fluid_prandtl", "Prandtl number", units.NUMBER),
        Column("fluid_expansion", "Volume expansion coefficient β", units.EXPANSIVITY, FINITE),
    ),
}

COLUMNS = {column.name: column for group in GROUPS.values() for column in group}
AUDIT_COLUMNS = frozenset(column.name for column in GROUPS["Audit"])
HEAT_SOURCES = tuple(column.name for column in GROUPS["Heat source, first given wins"])
# Read from the finish's own column, where there is sun.
FINISH_ABSORPTANCE = Column("finish_absorptance", "The finish's solar absorptance", units.NUMBER, ZERO_TO_ONE)
