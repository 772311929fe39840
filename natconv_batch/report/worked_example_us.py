"""A worked calculation in feet, °F and Btu/h, which fit together as metres, °C and watts do."""

import math
import operator
from collections.abc import Callable

from natconv_batch.catalog import units
from natconv_batch.catalog.units import BTU_PER_HOUR_W, FOOT_M, MMBTU_KWH, RANKINE_K, Unit
from natconv_batch.formula import Formula, Label, Value
from natconv_batch.physics.radiation import ABSOLUTE

_QUANTITIES = (
    *(
        units.LENGTH,
        units.AREA,
        units.TEMPERATURE,
        units.TEMPERATURE_DIFFERENCE,
        units.POWER,
        units.HEAT_FLUX,
    ),
    *(
        units.HEAT_TRANSFER_COEFFICIENT,
        units.RESISTANCE,
        units.PRESSURE,
        units.STEAM_PRESSURE,
        units.LOSS_PER_LENGTH,
    ),
)
_OTHERS = {
    "W/mK": ("Btu/h·ft·°F", BTU_PER_HOUR_W / FOOT_M / RANKINE_K),
    "W/m²K⁴": ("Btu/h·ft²·°R⁴", BTU_PER_HOUR_W / FOOT_M**2 / RANKINE_K**4),
    "kg/s": ("lb/h", units.POUND_KG / 3600),
    "kg/h": ("lb/h", units.POUND_KG),
    "J/kgK": ("Btu/lb·°F", 4186.8),
    "kJ/kg": ("Btu/lb", 2.326),
    "m/s": ("ft/s", FOOT_M),
    "m/s²": ("ft/s²", FOOT_M),
    "m²/s": ("ft²/s", FOOT_M**2),
    "1/K": ("1/°F", 1 / RANKINE_K),
    "kWh a year": ("MMBtu a year", MMBTU_KWH),
    "per kWh": ("per MMBtu", 1 / MMBTU_KWH),
    "kg/kWh": ("kg/MMBtu", 1 / MMBTU_KWH),
    "per m²": ("per ft²", FOOT_M**-2),
    "per m": ("per ft", 1 / FOOT_M),
}
_UNITS = {quantity.units[0].label: quantity.shown_in("us") for quantity in _QUANTITIES}
_UNITS |= {label: Unit("", *us) for label, us in _OTHERS.items()}
_OPERATIONS: dict[str, Callable[..., float]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow},
    **{
        "<": operator.lt,
        "<=": operator.le,
        ">": operator.gt,
        ">=": operator.ge,
        "=": operator.eq,
        "and": operator.mul,
    },
    **{"abs": abs, "min": min, "max": max, "ln": math.log, "exp": math.exp},
    **{"cos": lambda x: math.cos(math.radians(x)), "sin": lambda x: math.sin(math.radians(x))},
    **dict.fromkeys(("within", "not_folded", "frozen_in_sensitivity", "with_linear_response"), float),
}


def converted(value: float, label: Label) -> tuple[float, str]:
    unit = Unit("", "°R", RANKINE_K) if label.meaning == ABSOLUTE else _UNITS.get(label.unit)
    return ((value - unit.offset) / unit.scale, unit.label) if unit else (value, label.unit)


def still_holds(formula: Value, result: float, value_of: Callable[[Formula], float]) -> bool:
    """False for a formula with a constant that is in SI units."""

    def worked(part: Value) -> float:
        if not isinstance(part, Formula):
            return part
        return value_of(part) if part.op == "named" else _OPERATIONS[part.op](*map(worked, part.args))

    try:
        return math.isclose(worked(formula), result, rel_tol=1e-6, abs_tol=1e-9)
    except (KeyError, ArithmeticError, ValueError):
        return False
