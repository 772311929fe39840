"""The sources of error in a result, besides the user's own limits on inputs."""

from typing import NamedTuple

from natconv_batch.catalog.input_columns import COLUMNS

CONVECTION = "convection"
INSULATION = "insulation"
NEW_INSULATION = "proposed insulation"
FITTING_AREA = "fitting area"
GROUND = "ground"
MODEL_ERRORS = (CONVECTION, INSULATION, NEW_INSULATION, FITTING_AREA, GROUND)

# Shares within which 95 % of real cases fall. Both are our assumption.
FITTING_SCATTER = 0.25  # the DOE's own figures for valves are 13 to 22 % below ours
GROUND_SCATTER = 0.5  # soil conducts 1 to 2 W/mK, and the rim loses more

# The GUM takes a limit ±a for a standard uncertainty of a/√3, and twice that for 95 %.
LIMIT_TO_95 = 2 / 3**0.5


def is_two_sided(source: str) -> bool:
    """Whether a source of error is tried both ways: the loss bends with it, or it stops at 0 or 1."""
    column = COLUMNS.get(source)
    return column is not None and (column.bends_the_loss or column.domain.high in (1, 90))


class Tolerance(NamedTuple):
    """The user's ± limit on an input, in our unit: `absolute`, plus a `share` of the value above `zero`."""

    absolute: float = 0.0
    share: float = 0.0
    zero: float = 0.0
