"""A cached property that is safe in a model."""

from collections.abc import Callable
from typing import Any, Generic, Protocol, TypeVar

from natconv_batch.tracing.row import Row

_Value = TypeVar("_Value")


class _HasRow(Protocol):
    row: Row


class once_for_all_patterns(Generic[_Value]):
    """As `functools.cached_property`, for an object that has a `row`.

    Inside `Row.per_pattern` the code sees one pattern at a time, so a value that was cached there would
    silently serve all the other patterns. That is refused.
    """

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute

    def __get__(self, owner: _HasRow, _: type | None = None) -> _Value:
        name = self._compute.__name__
        if owner.row.is_on_one_pattern:
            raise RuntimeError(f"{name} would be cached for one pattern of row; read it before per_pattern()")
        value = vars(owner)[name] = self._compute(owner)
        return value
