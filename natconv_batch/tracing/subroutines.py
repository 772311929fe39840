"""A model function that is planned once and called many times, as for each face and each stock size."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from natconv_batch.formula import Formula, Value
from natconv_batch.tracing.flatten import put_together, take_apart


class Routine:
    def __init__(self, parameters: list[Formula], outcome: object) -> None:
        self.parameters = parameters
        self.results: list[Formula] = []
        self.form = take_apart(outcome, _type_of_leaf, self.results)


class _Fixed(NamedTuple):
    """A constant of the table, such as the default pressure, which the routine can fold away."""

    label: Hashable
    value: float


def _type_of_leaf(value: object) -> Hashable:
    return Formula if type(value) is Formula else None


def _fixed(leaf: Formula) -> _Fixed | None:
    is_constant = leaf.op == "named" and not isinstance(leaf.args[0], Formula)
    return _Fixed(leaf.data, leaf.args[0]) if is_constant else None  # type: ignore[arg-type]


class Routines:
    """The routines of one calculation. Calls share one if their arguments differ only in their formulas."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Routine] = {}

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...], is_needed: Value) -> Any:
        """The function must be pure. Where it is not needed, its results are anything."""
        leaves: list[Formula] = []
        form = take_apart(arguments, _type_of_leaf, leaves)
        varying = list(dict.fromkeys(leaf for leaf in leaves if not _fixed(leaf)))
        places = tuple([_fixed(leaf) or varying.index(leaf) for leaf in leaves])
        routine = self._known.get((function, form, places))
        if routine is None:
            parameters = [Formula("input", data=str(at)) for at in range(len(varying))]
            stand_ins = (
                parameters[at] if isinstance(at, int) else leaf
                for at, leaf in zip(places, leaves, strict=True)
            )
            routine = self._known[function, form, places] = Routine(
                parameters, function(*put_together(form, stand_ins))
            )
        call = Formula("call", is_needed, *varying, data=routine)
        return put_together(
            routine.form, (Formula("result", call, data=at) for at in range(len(routine.results)))
        )
