"""The temperatures that decide whether a surface burns or sweats."""

from collections.abc import Iterator
from functools import reduce

from natconv_batch.catalog.units import TEMPERATURE, ZERO_CELSIUS_K
from natconv_batch.formula import Formula, ln, maximum, minimum, named, where
from natconv_batch.model.items.solved_face import Solved
from natconv_batch.tracing.row import Row


def _temperatures(solved: list[Solved], if_absent: float) -> Iterator[Formula]:
    for part in solved:
        t = part.solution.exchange.t_outer
        yield where(part.share > 0, t, if_absent) if isinstance(part.share, Formula) else t


def hottest(solved: list[Solved]) -> Formula:
    return reduce(maximum, _temperatures(solved, -ZERO_CELSIUS_K))


def coldest(solved: list[Solved]) -> Formula:
    return reduce(minimum, _temperatures(solved, 1e4))


def dew_point(row: Row, t_air: Formula) -> Formula:
    """Over liquid water, by the Magnus form. The tests hold it within 0.1 K of CoolProp."""
    row.warn_outside(
        t_air, f"the dew point is approximate in air outside {row.span(-40, 60, TEMPERATURE)}", -40, 60
    )
    gamma = named("γ", ln(row.number("relative_humidity")) + 17.625 * t_air / (243.04 + t_air))
    return named("T_dew", 243.04 * gamma / (17.625 - gamma), "°C", "dew point")
