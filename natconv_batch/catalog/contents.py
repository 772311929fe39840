"""What a line carries: its heat capacity against temperature, in one table that programs look up."""

import threading
from functools import cache

import numpy as np
from numpy.typing import NDArray

from natconv_batch.catalog import coolprop, fluids
from natconv_batch.catalog.units import ATMOSPHERE_PA, ZERO_CELSIUS_K
from natconv_batch.formula import Formula, Value, clip, look_up, maximum, named, polynomial

WATER, AIR, STEAM = 1.0, 2.0, 3.0  # positions in the table; 0 is for contents that are not known
_NAMES = {
    **dict.fromkeys(("water", "hot water", "cold water", "chilled water", "condensate", "h2o"), WATER),
    "air": AIR,
    **dict.fromkeys(("steam", "saturated steam"), STEAM),
}
_CELSIUS = np.arange(-200.0, 1001.0, 2.0)
_MOST = 256
_WATER_CRITICAL_K = 647.096
_lock = threading.Lock()
_positions: dict[str, float] = {}


def _fitted(name: str, pascal: NDArray[np.float64] | float) -> NDArray[np.float64]:
    """c_p = Pr k / (ν ρ), held level beyond the fit."""
    fit = fluids.fit(name)
    x = fit["scale"] / (np.clip(_CELSIUS + ZERO_CELSIUS_K, *fit["kelvin"]) + fit["shift"]) + fit["offset"]
    excess = np.broadcast_to((pascal - ATMOSPHERE_PA) / fit["pascal"][1], x.shape)
    k, fluidity, prandtl, density = (
        np.polynomial.polynomial.polyval2d(excess, x, fit[part])
        for part in ("conductivity", "fluidity", "prandtl", "density")
    )
    return np.asarray(prandtl * k * fluidity / density)


@cache  # for good: programs hold its address
def _table() -> NDArray[np.float64]:
    """The heat capacities, and then 1 where they are in doubt; each by contents and temperature."""
    table = np.zeros((2, _MOST, len(_CELSIUS)))
    keeps_liquid = np.maximum(ATMOSPHERE_PA, 1e5 * (np.clip(_CELSIUS, 0, 250) / 100) ** 4)
    table[:, int(WATER)] = _fitted("water", keeps_liquid), (_CELSIUS < 0) | (_CELSIUS > 250)
    table[:, int(AIR)] = _fitted("air", ATMOSPHERE_PA), _CELSIUS < -120
    return table


def position_of(text: str) -> float | str:
    """Or what is wrong with the name."""
    if known := _NAMES.get(" ".join(text.lower().replace("_", " ").split())):
        return known
    if not (fluid := coolprop.proper_name(text)):
        more = "a CoolProp name" if coolprop.is_installed() else f"CoolProp's fluids after {coolprop.INSTALL}"
        return f"is not water, steam, air or {more}; give contents_heat_capacity_j_kgk instead"
    with _lock:
        if fluid not in _positions and (position := int(STEAM) + 1 + len(_positions)) < _MOST:
            _table()[:, position] = coolprop.heat_capacities(fluid, _CELSIUS + ZERO_CELSIUS_K)
            _positions[fluid] = float(position)
    return _positions.get(fluid, "is one fluid too many; give contents_heat_capacity_j_kgk instead")


def _looked_up(layer: int, position: Value, celsius: Value) -> Formula:
    along = (clip(celsius, _CELSIUS[0].item(), _CELSIUS[-1].item()) - _CELSIUS[0].item()) / 2
    return look_up(_table()[layer].ctypes.data, position * len(_CELSIUS) + along, _table()[layer].size)


def heat_capacity(position: Value, celsius: Value) -> Formula:
    """J/kgK, or 0 if it is not known."""
    return _looked_up(0, position, celsius)


def is_in_doubt(position: Value, celsius: Value) -> Formula:
    return _looked_up(1, position, celsius) > 0


def latent_heat(celsius: Value) -> Formula:
    """Of water. Our fit to CoolProp, within 0.07 % up to 370 °C."""
    x = maximum(1 - (celsius + ZERO_CELSIUS_K) / _WATER_CRITICAL_K, 1e-9) ** (1 / 3)
    fit = polynomial(x, (106.55, 466.13, 12013.77, -34020.84, 63831.96, -64915.05, 25848.39))
    return named("h_fg", fit, "kJ/kg", "latent heat of steam", brief=True)
