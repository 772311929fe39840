"""How the scatter of a formula grows outside its range. The factors are our assumption."""

from collections.abc import Iterable

from natconv_batch.formula import Value, frozen_in_sensitivity, maximum, minimum, not_folded, where
from natconv_batch.notes import Check, Severity

_WIDEST = 0.9  # so that no interval reaches 0


def widening(is_in_margin: Value, is_beyond: Value) -> Value:
    """The factor on scatter: 1.5 in the margin of a range, and 2 beyond it."""
    return 1 + maximum(is_in_margin / 2, is_beyond)


def widening_by_checks(checks: Iterable[Check]) -> Value:
    """The factor on scatter, where a failed warning means beyond the range and a failed remark its margin."""
    failed: dict[bool, Value] = {False: 0.0, True: 0.0}
    for check in checks:
        value, is_warning = not_folded(check.value), check.note.severity is Severity.WARNING
        is_outside = 1 - (value >= check.low) * (value <= check.high)
        failed[is_warning] = maximum(failed[is_warning], where(check.unless, 0, is_outside))
    return widening(is_in_margin=failed[False], is_beyond=failed[True])


def widened_scatter(share: Value, factor: Value) -> Value:
    """The 95 % scatter as a share of the value, after widening."""
    return frozen_in_sensitivity(minimum(share * factor, _WIDEST))
