"""The least pipe insulation that ASHRAE 90.1 allows. `catalog/ashrae.py` has the table and its source."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from natconv_batch.catalog import ashrae, units
from natconv_batch.formula import Formula, Value, ln, named, not_folded, where
from natconv_batch.physics.conduction import ConductivityCurve, mean_conductivity

_FAHRENHEIT, _K_FACTOR = units.TEMPERATURE.shown_in("us"), units.CONDUCTIVITY.shown_in("us")


class Requirement(NamedTuple):
    """What the standard asks of one pipe."""

    diameter: Formula  # m, bare
    thickness: Formula  # m; 0 where it asks for none
    least_k: Value  # Btu·in/h·ft²·°F: the range of conductivity that the thickness is for
    greatest_k: Value
    rated_at: Value  # °C, the mean temperature at which that conductivity is taken

    def share_met(self, layers: Sequence[tuple[Value, ConductivityCurve]]) -> Value:
        """The resistance of these layers, each a thickness in m and a conductivity, over that required.

        The standard's formula for another k keeps ln(D_outer / D) / k, which we sum over the layers.
        """
        offsets = accumulate((thickness for thickness, _ in layers), initial=0.0)
        reach: Value = 0.0
        for (_, curve), (inner, outer) in zip(layers, pairwise(offsets), strict=True):
            k = not_folded(mean_conductivity(curve, self.rated_at, self.rated_at)) / _K_FACTOR.scale
            worth = where((k >= self.least_k) & (k <= self.greatest_k), 1, self.greatest_k / k)
            reach = reach + worth * ln((self.diameter + 2 * outer) / (self.diameter + 2 * inner))
        return reach / ln(1 + 2 * self.thickness / self.diameter)


def requirement(t_contents: Formula, diameter: Formula) -> Requirement:
    """The table's entry for contents at this temperature in °C, in a pipe of this outer diameter in m."""
    fahrenheit, inches = (t_contents - _FAHRENHEIT.offset) / _FAHRENHEIT.scale, diameter / units.INCH_M

    def of_service(figure: Callable[[ashrae.Service], Value]) -> Value:
        coldest, *hotter = ashrae.SERVICES
        found = figure(coldest)
        for service in hotter:
            found = where(fahrenheit > service.above_f, figure(service), found)
        return found

    reaches = [inches > edge for edge in ashrae.SIZE_EDGES_IN]
    reaches[1] = reaches[1] + (abs(inches - ashrae.COPPER_1_5_IN) < 0.01)

    def by_size(service: ashrae.Service) -> Value:
        steps = zip(reaches, pairwise(service.inches), strict=True)
        return sum(
            (reached * (thicker - thinner) for reached, (thinner, thicker) in steps), service.inches[0]
        )

    return Requirement(
        diameter,
        named("t", of_service(by_size) * units.INCH_M, "m", "the table's thickness", brief=True),
        of_service(lambda service: service.k_range[0]),
        of_service(lambda service: service.k_range[1]),
        of_service(lambda service: service.rated_at_f * _FAHRENHEIT.scale + _FAHRENHEIT.offset),
    )
