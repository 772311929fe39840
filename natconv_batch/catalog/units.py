"""Units, by the quantity they measure. The first unit of each quantity is the one we compute in."""

import re
import unicodedata
from typing import NamedTuple

ATMOSPHERE_PA = 101_325.0
ZERO_CELSIUS_K = 273.15

INCH_M = 0.0254
FOOT_M = 0.3048
PSI_PA = 6894.757293168361
BTU_PER_HOUR_W = 0.29307107017222222  # International Table Btu
RANKINE_K = 5 / 9
MMBTU_KWH = 1e3 * BTU_PER_HOUR_W


class Unit(NamedTuple):
    """value in our unit = scale × value in this unit + offset."""

    suffix: str
    label: str
    scale: float = 1.0
    offset: float = 0.0
    also: str = ""  # other spellings, as `squash` leaves them
    loosely_matched: bool = False  # a column in this unit never gets a table refused, unless it is mapped

    def name_for(self, stem: str) -> str:
        if self.suffix.startswith("per_") and "_per_" in stem:  # hours_per_year, hours_per_day
            stem = stem.rpartition("_per_")[0]
        return f"{stem}_{self.suffix}" if self.suffix else stem


class Quantity:
    def __init__(self, name: str, *units: Unit, foreign: str = "") -> None:
        self.name = name
        self.foreign = frozenset(foreign.split())  # units of it that we know by sight, and do not convert
        self.units = units
        self.spellings = {
            spelling: unit for unit in units for spelling in (squash(unit.suffix), *unit.also.split())
        }

    def shown_in(self, system: str) -> Unit:
        suffix = US_SUFFIXES.get(self.name) if system == "us" else None
        return self.spellings[squash(suffix)] if suffix else self.units[0]

    def unit(self, text: str) -> Unit | None:
        """The unit that a person means by `text`, if it is one of this quantity's."""
        return self.spellings.get(squash(text))

    @property
    def needs_unit(self) -> bool:
        return bool(self.units[0].suffix)


class _Price(Quantity):
    def unit(self, text: str) -> Unit | None:
        """Any currency may stand before the unit of energy."""
        return super().unit(re.split(r"/|\bper\b", text, flags=re.IGNORECASE)[-1])


# What `--units us` writes.
US_SUFFIXES = {
    "length": "ft",
    "thickness": "in",
    "temperature difference": "f",
    "area": "ft2",
    "temperature": "f",
    "power": "btu_h",
    "heat transfer coefficient": "btu_h_ft2_f",
    "heat flux": "btu_h_ft2",
    "loss per length": "btu_h_ft",
    "conductivity": "btu_in_h_ft2_f",
    "thermal resistance": "h_ft2_f_btu",
    "speed": "mph",
    "mass flow": "lb_h",
    "condensate": "lb_h",
    "heat capacity": "btu_lb_f",
    "pressure": "psi",
    "gauge or absolute pressure": "psig",
    "price of energy": "per_mmbtu",
}

# Spacing and punctuation that never tell two units apart. The same pattern serves Polars.
FILLER = r"[\s_/.·⋅*^()\[\]{}°˚-]"


def squash(text: str) -> str:
    """One form for the many ways to write a unit: "W/(m²·K)" and "w_m2k" both give "wm2k"."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    return re.sub(FILLER, "", plain)


LENGTH = Quantity(
    "length",
    Unit("m", "m", also="metre metres meter meters"),
    Unit("mm", "mm", 1e-3, also="millimetre millimetres millimeter millimeters"),
    Unit("cm", "cm", 1e-2, also="centimetre centimetres centimeter centimeters"),
    Unit("in", "in", INCH_M, also="inch inches \" ” ′′ ''"),
    Unit("ft", "ft", FOOT_M, also="foot feet ' ’ ′"),
    foreign="km yd yds yard yards mile miles um μm mil mils nps dn nb",
)
THICKNESS = Quantity("thickness", *LENGTH.units)
AREA = Quantity(
    "area",
    Unit("m2", "m²", also="sqm"),
    Unit("mm2", "mm²", 1e-6, also="sqmm"),
    Unit("cm2", "cm²", 1e-4, also="sqcm"),
    Unit("in2", "in²", INCH_M**2, also="sqin"),
    Unit("ft2", "ft²", FOOT_M**2, also="sqft sf"),
)
TEMPERATURE = Quantity(
    "temperature",
    Unit("c", "°C", also="degc celsius degreesc oc"),
    Unit("k", "K", 1.0, -ZERO_CELSIUS_K, also="kelvin degk"),
    Unit("f", "°F", RANKINE_K, -32 * RANKINE_K, also="degf fahrenheit degreesf of"),
    foreign="degr rankine",
)
TEMPERATURE_DIFFERENCE = Quantity("temperature difference", Unit("k", "K"), Unit("f", "°F", RANKINE_K))
ANGLE = Quantity("angle", Unit("deg", "°", also="degree degrees"))
PRESSURE = Quantity(
    "pressure",
    Unit("pa", "Pa", also="paa paabs"),
    Unit("kpa", "kPa", 1e3, also="kpaa kpaabs"),
    Unit("mpa", "MPa", 1e6, also="mpaa mpaabs"),
    Unit("mbar", "mbar", 1e2, also="hpa"),
    Unit("bar", "bar", 1e5, also="bara barabs barabsolute"),
    Unit("psi", "psi", PSI_PA, also="psia psiabs psiabsolute"),
    Unit("atm", "atm", ATMOSPHERE_PA),
    Unit("kpag", "kPa gauge", 1e3, ATMOSPHERE_PA, also="kpagauge"),
    Unit("barg", "bar gauge", 1e5, ATMOSPHERE_PA, also="bargauge"),
    Unit("psig", "psi gauge", PSI_PA, ATMOSPHERE_PA, also="psigauge"),
    foreign="kgcm2 kgcm2g kgfcm2 mmhg inhg torr mmh2o inh2o",
)
# Plain bar and psi are left out: for steam, people mean gauge about as often as absolute.
STEAM_PRESSURE = Quantity(
    "gauge or absolute pressure",
    Unit("barg", "bar gauge", also="bargauge"),
    Unit("psig", "psi gauge", PSI_PA / 1e5, also="psigauge"),
    Unit("kpag", "kPa gauge", 0.01, also="kpagauge"),
    Unit("mpag", "MPa gauge", 10.0, also="mpagauge"),
    Unit("bara", "bar absolute", 1.0, -ATMOSPHERE_PA / 1e5, also="barabs barabsolute"),
    Unit("psia", "psi absolute", PSI_PA / 1e5, -ATMOSPHERE_PA / 1e5, also="psiabs psiabsolute"),
    Unit("kpaa", "kPa absolute", 0.01, -ATMOSPHERE_PA / 1e5, also="kpaabs"),
    Unit("mpaa", "MPa absolute", 10.0, -ATMOSPHERE_PA / 1e5, also="mpaabs"),
    foreign=" ".join(PRESSURE.foreign),
)
SPEED = Quantity(
    "speed",
    Unit("m_s", "m/s", also="msec mps"),
    Unit("km_h", "km/h", 1 / 3.6, also="kph kmhr"),
    Unit("mph", "mph", 0.44704),
    Unit("ft_s", "ft/s", FOOT_M, also="fps"),
    Unit("ft_min", "ft/min", FOOT_M / 60, also="fpm"),
    foreign="kn kt kts knot knots bft beaufort",
)
# No milliwatt or megawatt: they differ by case alone, and by a factor of a billion.
POWER = Quantity(
    "power",
    Unit("w", "W", also="watt watts"),
    Unit("kw", "kW", 1e3),
    Unit("btu_h", "Btu/h", BTU_PER_HOUR_W, also="btuhr"),
    foreign="mw hp kcalh kcalhr mbh kbtuh mmbtuh wm kwh",
)
HEAT_FLUX = Quantity(
    "heat flux",
    Unit("w_m2", "W/m²"),
    Unit("kw_m2", "kW/m²", 1e3),
    Unit("btu_h_ft2", "Btu/h·ft²", BTU_PER_HOUR_W / FOOT_M**2, also="btuhrft2"),
)
LOSS_PER_LENGTH = Quantity(
    "loss per length",
    Unit("w_m", "W/m"),
    Unit("btu_h_ft", "Btu/h·ft", BTU_PER_HOUR_W / FOOT_M, also="btuhrft"),
)
RESISTANCE = Quantity(
    "thermal resistance",
    Unit("m2k_w", "m²K/W", also="m2cw"),
    Unit("h_ft2_f_btu", "h·ft²·°F/Btu", FOOT_M**2 * RANKINE_K / BTU_PER_HOUR_W, also="hrft2fbtu"),
)
HEAT_TRANSFER_COEFFICIENT = Quantity(
    "heat transfer coefficient",
    Unit("w_m2k", "W/m²K", also="wm2c"),
    Unit("btu_h_ft2_f", "Btu/h·ft²·°F", BTU_PER_HOUR_W / FOOT_M**2 / RANKINE_K, also="btuhrft2f"),
)
CONDUCTIVITY = Quantity(
    "conductivity",
    Unit("w_mk", "W/mK", also="wmc"),
    Unit("btu_h_ft_f", "Btu/h·ft·°F", BTU_PER_HOUR_W / FOOT_M / RANKINE_K, also="btuhrftf"),
    Unit(
        "btu_in_h_ft2_f",
        "Btu·in/h·ft²·°F",
        BTU_PER_HOUR_W * INCH_M / FOOT_M**2 / RANKINE_K,
        also="btuinhrft2f",
    ),
    foreign="mwmk kcalmhc kcalhmc",
)
POUND_KG = 0.45359237
MASS_FLOW = Quantity(
    "mass flow",
    Unit("kg_s", "kg/s"),
    Unit("kg_h", "kg/h", 1 / 3600, also="kghr"),
    Unit("t_h", "t/h", 1 / 3.6, also="thr"),
    Unit("lb_h", "lb/h", POUND_KG / 3600, also="lbhr lbshr pph"),
    foreign="m3h m3hr ls lmin gpm cfm scfm nm3h",
)
CONDENSATE = Quantity("condensate", Unit("kg_h", "kg/h"), Unit("lb_h", "lb/h", POUND_KG))
HEAT_CAPACITY = Quantity(
    "heat capacity",
    Unit("j_kgk", "J/kgK", also="jkgc"),
    Unit("kj_kgk", "kJ/kgK", 1e3, also="kjkgc"),
    Unit("btu_lb_f", "Btu/lb·°F", 4186.8),
)
DIFFUSIVITY = Quantity(
    "kinematic viscosity",
    Unit("m2_s", "m²/s"),
    Unit("cst", "cSt", 1e-6, also="mm2s"),
    Unit("ft2_s", "ft²/s", FOOT_M**2),
)
EXPANSIVITY = Quantity(
    "expansion coefficient", Unit("per_k", "1/K", also="1k"), Unit("per_f", "1/°F", 1 / RANKINE_K, also="1f")
)

# Quantities whose first unit has no suffix need none in a header.
NUMBER = Quantity("number", Unit("", ""))
FRACTION = Quantity("fraction", Unit("", ""), Unit("pct", "%", 0.01, also="% percent"))
PIPE_SIZE = Quantity(
    "nominal size", Unit("", ""), Unit("nps", "NPS", also='in inch inches "'), Unit("dn", "DN", also="mm")
)
HOURS = Quantity(
    "number of hours",
    Unit("", "", also="h hr hrs hours hyr hyear hy ha hrsyr hoursyear hryr"),
    Unit("per_day", "h/day", 365.0, also="day hd hday hrday hrsday hoursday hperday", loosely_matched=True),
    Unit(
        "per_week",
        "h/week",
        365 / 7,
        also="week hwk hweek hrwk hrswk hrsweek hoursweek",
        loosely_matched=True,
    ),
    foreign="min mins minutes days weeks months",
)
PRICE = _Price(
    "price of energy",
    Unit("", "", also="kwh"),
    Unit("per_mwh", "per MWh", 1e-3, also="mwh", loosely_matched=True),
    Unit("per_gj", "per GJ", 3.6e-3, also="gj", loosely_matched=True),
    Unit("per_therm", "per therm", 10 / MMBTU_KWH, also="therm therms thm", loosely_matched=True),
    Unit("per_mmbtu", "per MMBtu", 1 / MMBTU_KWH, also="mmbtu dth", loosely_matched=True),
)
EMISSION = Quantity("mass of CO2 per kWh", Unit("", "", also="kgkwh kgco2kwh kgco2ekwh tmwh"))
PIECES = Quantity("count", Unit("", "", also="pcs pc ea off no nos x"))
