"""A stream that cools or warms along its line.

With θ its excess over where it would settle and u = ln(θ / θ_inlet), the balance is du/dx = -N(θ),
where N is the line's conductance over the stream's heat capacity rate. Free convection makes N
nearly a polynomial in s = (θ / θ_inlet)^(1/4). So the line is solved at a few values of s, and the
outlet is where the integral of du / N along that curve reaches the line's end.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from natconv_batch.formula import (
    Formula,
    Value,
    clip,
    exp,
    frozen_in_sensitivity,
    ln,
    maximum,
    minimum,
    named,
    root,
    total,
    where,
)

_SAMPLES = (1 + np.cos(np.linspace(0, np.pi, 7))) / 2  # Chebyshev's, from the inlet down
_DEEPEST_SAMPLE, _DEEPEST = -8.0, -60.0  # u
_LEAST_EXCESS = 1e-3  # K
_LEAST = 1e-30  # of a divisor whose quotient is then multiplied, and must not overflow


@cache
def _to_powers() -> list[list[float]]:
    """From a polynomial's values at the samples to its coefficients."""
    return np.linalg.inv(np.vander(_SAMPLES, increasing=True)).tolist()  # type: ignore[no-any-return]


def integral(function: Callable[[Value], Value], low: Value, high: Value, points: int) -> Value:
    """The integral of a function, by Gauss and Legendre's rule of so many points."""
    places, weights = (part.tolist() for part in legendre.leggauss(points))
    half = (high - low) / 2
    return half * total(w * function(low + half * (1 + x)) for x, w in zip(places, weights, strict=True))


class Stream(NamedTuple):
    """Contents that flow along a line: kg/s, °C at the inlet and where they would settle, and J/kgK."""

    mass_flow: Value
    t_inlet: Formula
    t_settled: Value
    heat_capacity: Callable[[Value], Value]
    flows: Value  # 0 where it stands still, or its heat capacity is not known

    @property
    def _excess(self) -> Formula:
        excess = self.t_inlet - self.t_settled
        return where(abs(excess) > _LEAST_EXCESS, excess, _LEAST_EXCESS)

    def _units(self, heat: Value, excess: Value) -> Formula:
        """N: the transfer units of the whole line, were it all at this excess."""
        rate = maximum(self.mass_flow * self.heat_capacity(self.t_settled + excess), _LEAST)
        return clip(heat / (excess * rate), _LEAST, 1 / _LEAST)

    def roughly(self, heat_at_inlet: Value) -> Formula:
        """The line's heat in W, if N stayed as it is at the inlet."""
        units = maximum(self._units(heat_at_inlet, self._excess), 1e-6)
        return heat_at_inlet * where(self.flows, (1 - exp(-units)) / units, 1)

    def march(self, heat_at: Callable[[Formula], Value], heat_at_inlet: Value) -> tuple[Formula, Formula]:
        """The outlet in °C and the heat in W. `heat_at` gives that of the line at one temperature."""
        excess, inlet_units = self._excess, self._units(heat_at_inlet, self._excess)
        last = frozen_in_sensitivity(exp(clip(-1.3 * inlet_units, _DEEPEST_SAMPLE, -1e-3) / 4))  # s
        excesses = [excess * (last + (1 - last) * place) ** 4 for place in _SAMPLES[1:].tolist()]
        logs = [ln(self._units(heat_at(self.t_settled + one), one) / inlet_units) for one in excesses]
        powers = [
            total(weight * log for weight, log in zip(row[1:], logs, strict=True)) for row in _to_powers()
        ]

        def slowness(u: Value) -> Formula:
            """The inlet's N over that at u."""
            place, log = clip((exp(u / 4) - last) / (1 - last), 0, 1), powers[-1]
            for coefficient in reversed(powers[:-1]):
                log = log * place + coefficient
            return exp(-log)

        def imbalance(mean: Formula) -> tuple[Value, float]:
            """`mean` is the line's mean N over the inlet's."""
            end = maximum(-mean * inlet_units, _DEEPEST_SAMPLE)
            sampled = integral(lambda share: slowness(share * end), 0, 1, 8) * end / -inlet_units
            return sampled + (mean + end / inlet_units) * slowness(end) - 1, 1e-12

        fall = minimum(root(imbalance, 1e-3, 1e3, 1) * inlet_units, -_DEEPEST)
        # A series where the exponential would lose its digits.
        drop = excess * where(fall > 1e-4, 1 - exp(-fall), fall * (1 - fall / 2 * (1 - fall / 3)))
        capacity = named(
            "c_p",
            integral(lambda share: self.heat_capacity(self.t_inlet - share * drop), 0, 1, 4),
            "J/kgK",
            "mean of the contents",
            brief=True,
        )
        drop = named("ΔT_line", drop, "K", "with k and h following the contents along the line", brief=True)
        is_marched = named(
            "flows", self.flows * abs(self.t_inlet - self.t_settled) > _LEAST_EXCESS, brief=True
        )
        heat = named("q_line", where(is_marched, self.mass_flow * capacity * drop, heat_at_inlet), "W")
        return named("T_outlet", where(is_marched, self.t_inlet - drop, self.t_inlet), "°C"), heat


def hours_to_cool(
    heat_capacity: Callable[[Value], Value],
    heat_at: Callable[[Formula], Value],
    t_settled: Value,
    start: Value,
    end: Value,
) -> Value:
    """The hours that still contents take to fall from `start` to `end` K above where they would settle.

    At a temperature in °C, `heat_capacity` gives that of them all in J/K, and `heat_at` their loss in W.
    """

    def seconds_per_u(u: Value) -> Value:
        t = t_settled + exp(u)
        return heat_capacity(t) * exp(u) / heat_at(t)

    return integral(seconds_per_u, ln(end), ln(start), 4) / 3600
