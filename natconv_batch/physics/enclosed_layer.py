"""Natural convection across the layer of fluid between two walls."""

from natconv_batch.catalog.correlation import REGIMES
from natconv_batch.formula import Formula, Value, maximum, where
from natconv_batch.physics.convection import Convection


def at_least_conduction(chosen: Convection) -> Convection:
    """The same flow with Nu no less than 1. Some formulas fall below that inside their own range."""
    return chosen._replace(
        nusselt=maximum(chosen.nusselt, 1),
        regime=where(chosen.nusselt > 1, chosen.regime, REGIMES.index("conduction")),
    )


def is_hindered(flow: Convection, area: Value, gap: Value) -> Formula:
    """Whether side walls hold back the flow in a level layer of `area` m² and depth `gap` m.

    The rule is our own: side walls delay the onset about as the fourth power of the aspect ratio.
    """
    aspect = area ** (1 / 2) / gap
    return (flow.nusselt > 1) & (aspect < 2) & (flow.rayleigh * aspect**4 < 1e5)
