"""A vector operation, and what it reads."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

ENDS_OF_SPANS = ("refine", "scan", "widen")


class Step:
    """The pattern "input" stands for a column or a parameter, and is never run.

    A *span* of steps runs from a "start" to its "refine" or "scan", round after round; or from a
    "narrow" to its "widen", on some of the rows. The last operand of a span's last step is its first.
    `depth` counts the spans under way whose first step this one depends on.
    """

    __slots__ = ("depth", "extra", "operands", "operation")

    def __init__(
        self, operation: str, operands: tuple[Operand, ...] = (), extra: tuple[Any, ...] = ()
    ) -> None:
        self.operation = operation
        self.operands = operands
        self.extra = extra
        depth = 0
        for step, _, _ in operands:
            if step and step.depth > depth:
                depth = step.depth
        self.depth: int = depth


class Operand(NamedTuple):
    """scale × step + offset. With no step it is the constant `offset`."""

    step: Step | None
    scale: float = 1.0
    offset: float = 0.0

    def times(self, factor: float) -> Operand:
        return new_operand((self.step, self.scale * factor, self.offset * factor)) if factor else ZERO

    def plus(self, term: float) -> Operand:
        return Operand(self.step, self.scale, self.offset + term)

    def made_by(self, operation: str) -> tuple[Operand, ...] | None:
        """That step's operands, if this is a multiple of a step of that pattern."""
        step, scale, offset = self
        return step.operands if step and step.operation == operation and scale and not offset else None

    def as_reciprocal(self) -> Operand | None:
        """y, if this is 1 / y."""
        over, under = self.made_by("divide") or (None, None)
        return (
            under.times(1 / (over.offset * self.scale))
            if over and under and not over.step and over.offset
            else None
        )


# In half the time of `Operand(...)`, which runs Python code to fill in its defaults.
new_operand: Callable[[tuple[Step | None, float, float]], Operand] = partial(tuple.__new__, Operand)


@lru_cache(maxsize=4096, typed=True)
def constant(value: float) -> Operand:
    return Operand(None, 0.0, float(value))


ZERO, ONE = constant(0), constant(1)
