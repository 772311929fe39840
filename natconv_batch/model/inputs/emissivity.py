"""A row's emissivity, from its number or its finish."""

from natconv_batch.model.fluids.base import Fluid
from natconv_batch.tracing.conditions import ALWAYS, NEVER
from natconv_batch.tracing.row import MaybeValue, Row

_NO_RADIATION = (
    "radiation is left out, and it is often over half of the loss; "
    "give an emissivity or a finish, or an emissivity of 0 to leave it out"
)


def emissivity_of(row: Row, fluid: Fluid, *columns: str) -> MaybeValue:
    """The emissivity from the first of `columns` that is given, as far as it counts through this fluid."""

    def read() -> MaybeValue:
        if column := row.first_of(*columns):
            return MaybeValue(row.number(column), ALWAYS)
        if fluid.needs_emissivity:
            raise row.missing("emissivity", "finish")
        row.remark("no emissivity, so radiation is left out and q_total is convection alone")
        if row.setup.is_audit or "finish" in row.setup.matches:
            row.warn(_NO_RADIATION)
        row.assumes("emissivity", "radiation is left out")
        return MaybeValue(0.0, NEVER)

    if fluid.is_opaque:
        row.remark("a liquid is opaque, so there is no radiation through it")
        return MaybeValue(0.0, NEVER)
    found = row.per_pattern(read)
    return found._replace(value=fluid.seen_through(found.value))
