"""A row's emissivity, from its number or its finish."""

from natconv_batch.model.fluids.base import Fluid
from natconv_batch.tracing.conditions import ALWAYS, NEVER
from natconv_batch.tracing.row import Optional, Row


def emissivity_of(row: Row, fluid: Fluid, *columns: str) -> Optional:
    """The emissivity from the first of `columns` that is given, as far as it counts through this fluid."""

    def read() -> Optional:
        if column := row.first_of(*columns):
            return Optional(row.number(column), ALWAYS)
        if fluid.needs_emissivity:
            raise row.missing("emissivity", "finish")
        row.assume("no emissivity, so radiation is left out and q_total is convection alone")
        row.rests_on("emissivity", "radiation is left out")
        return Optional(0.0, NEVER)

    if fluid.is_opaque:
        row.assume("a liquid is opaque, so there is no radiation through it")
        return Optional(0.0, NEVER)
    found = row.merged(read)
    return found._replace(value=fluid.seen_through(found.value))
