"""The sunshine that a surface absorbs."""

from natconv_batch.catalog.input_columns import FINISH_ABSORPTANCE
from natconv_batch.catalog.notation import number
from natconv_batch.formula import Value, named
from natconv_batch.tracing.conditions import NEVER
from natconv_batch.tracing.row import Row

_SUN, _OWN, _OF_FINISH = "solar_w_m2", "solar_absorptance", FINISH_ABSORPTANCE.name
_ABOVE_THE_ATMOSPHERE_W_M2 = 1400


def absorbed_sun(row: Row) -> Value | None:
    """The sunshine that the surface absorbs, in W/m². None if no row has any."""
    if row.where_cell_or_default(_SUN) is NEVER:
        return None

    def read() -> Value:
        if not row.has_cell_or_default(_SUN):
            return 0.0
        sun = row.optional_or_warn(_SUN, 0.0).value
        row.warn_outside(
            sun,
            f"{row.header(_SUN)} is more than any sunshine; is it a day's total?",
            high=_ABOVE_THE_ATMOSPHERE_W_M2,
        )
        if (share := _absorptance(row)) is None:
            row.warn_outside(
                sun, f"the sun is left out, for want of a {_OWN} or a finish that has one", high=0
            )
            return 0.0
        return named("q″_sun", share * sun, "W/m²", "sunshine absorbed")

    return row.per_pattern(read)


def _absorptance(row: Row) -> Value | None:
    """A cell beats a default, and a finish that is set says nothing of a row that has its own."""
    if not row.has_cell(_OWN) and row.has_cell(_OF_FINISH):
        row.remark(f"no {_OWN}, so it is that of the finish")
        return row.within_tolerance(
            _OWN, named("α", row.unchecked(_OF_FINISH), meaning="of the finish", brief=True)
        )
    if row.has_cell_or_default(_OWN):
        return row.number(_OWN)
    if row.has_cell("finish") or _OF_FINISH not in row.setup.defaults:
        return None
    share = float(row.setup.defaults[_OF_FINISH])
    row.remark(f"no {_OWN}, so it is {number(share)}, that of the finish that is set")
    return row.within_tolerance(_OWN, share)
