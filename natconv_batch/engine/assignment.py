"""A batch's kinds shared among plans: each kind's program, its constants, and what is true of it."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from natconv_batch.engine.code import Code
from natconv_batch.engine.planner import Plan
from natconv_batch.notes import Note, Severity
from natconv_batch.tracing.conditions import Answers, Condition, KindSet

_SAMPLED_ROWS = 1024
_COMMON_SHARE, _FEWEST_COMMON_ROWS = 0.98, 16_384
Kinds = NDArray[np.intp]


class Lanes(NamedTuple):
    """A *lane* is the rows of one plan that need the same calls. Each lane is run apart from the others."""

    plans: list[Plan]
    of_kind: NDArray[np.int64]
    constants_of_kind: NDArray[np.int64]  # addresses

    @property
    def has_constants(self) -> bool:
        return any(plan.program.kind_constants for plan in self.plans)

    def only(self, lane: int) -> "Lanes":
        """With the kinds of the other lanes passed off as one of this lane's."""
        is_own = self.of_kind == lane
        constants = np.where(is_own, self.constants_of_kind, self.constants_of_kind[is_own.argmax()])
        return Lanes([self.plans[lane]], np.zeros_like(self.of_kind), constants)


class Assignment:
    def __init__(self, answers: Answers, shared: list[tuple[Plan, KindSet]]) -> None:
        self._answers = answers
        self._members = [(plan, np.flatnonzero(self._unpacked([kinds])[0])) for plan, kinds in shared]
        self.lanes = Lanes([], np.empty(answers.count, np.int64), np.zeros(answers.count, np.int64))
        self._tables: list[NDArray[np.float64]] = []
        plans, lane_of_kind, constants_of_kind = self.lanes
        for plan, kinds in self._members:
            lanes = self._lanes(plan, kinds)
            lane_of_kind[kinds] = len(plans) + lanes
            plans += [plan] * (int(lanes.max()) + 1)
            if plan.program.kind_constants:
                self._tables.append(table := self._constants(plan, kinds))
                constants_of_kind[kinds] = table.ctypes.data + table.strides[0] * np.arange(len(kinds))

    def expect(self, kind_of_row: NDArray[np.uint32], scale: float) -> int | None:
        """Tell each program's code how many rows it has here. `scale` times as many are still to come.

        Returns the lane, if any, that has so nearly all the rows that the others are best gathered.
        """
        plans, step = self.lanes.plans, max(len(kind_of_row) // _SAMPLED_ROWS, 1)
        counts = [len(kind_of_row)]
        if len(plans) > 1:
            counts = (
                np.bincount(self.lanes.of_kind[kind_of_row[::step]], minlength=len(plans)) * step
            ).tolist()
        rows: dict[Code, int] = {}
        for plan, count in zip(plans, counts, strict=True):
            for code in (plan.program.code, *plan.program.calls):
                rows[code] = rows.get(code, 0) + count
        for code, count in rows.items():
            code.expect(count, int(count * scale))
        common = counts.index(max(counts))
        is_worth_it = len(plans) > 1 and counts[common] > max(
            _COMMON_SHARE * len(kind_of_row), _FEWEST_COMMON_ROWS
        )
        return common if is_worth_it and plans[common].program.code.is_straight else None

    def copies(self) -> dict[int, int]:
        """The outputs that are the same input on every row that has them."""
        plans = [plan for plan, _ in self._members if plan.given]
        return {
            at: source
            for plan in plans[:1]
            for at, source in plan.program.copies.items()
            if all(other.program.copies.get(at) == source for other in plans)
        }

    def _packed(self, sets: Sequence[KindSet]) -> NDArray[np.uint8]:
        size = (self._answers.count + 7) // 8
        content = b"".join([kinds.to_bytes(size, "little") for kinds in sets])
        return np.frombuffer(content, np.uint8).reshape(len(sets), size)

    def _unpacked(self, sets: Sequence[KindSet]) -> NDArray[np.uint8]:
        return np.unpackbits(self._packed(sets), axis=1, bitorder="little")

    def _holds(self, conditions: Sequence[Condition], kinds: Kinds) -> NDArray[np.uint8]:
        """By condition and kind, 1 or 0."""
        packed = self._packed([condition.among(self._answers) for condition in conditions])
        return np.right_shift(packed[:, kinds >> 3], kinds & 7, dtype=np.uint8, casting="unsafe") & 1  # type: ignore[no-any-return]

    def _lanes(self, plan: Plan, kinds: Kinds) -> Kinds:
        lanes = np.zeros(len(kinds), np.intp)
        for is_needed in self._holds(plan.calls, kinds) if plan.calls else ():
            split = 2 * lanes + is_needed
            lanes = (np.cumsum(np.bincount(split) > 0) - 1)[split]
        return lanes

    def _constants(self, plan: Plan, kinds: Kinds) -> NDArray[np.float64]:
        wanted = plan.program.kind_constants
        cases = [(at, condition, value) for at, (_, cases) in enumerate(wanted) for condition, value in cases]
        positions, conditions, values = zip(*cases, strict=True)
        holds = self._holds(conditions, kinds)
        starts = np.searchsorted(positions, range(len(wanted)))
        sums = np.add.reduceat(holds * np.array(values, np.float64)[:, None], starts)
        otherwise = np.array([otherwise for otherwise, _ in wanted], np.float64)[:, None]
        return np.ascontiguousarray(np.where(np.logical_or.reduceat(holds, starts), sums, otherwise).T)

    @cached_property
    def _facts(self) -> list[tuple[list[Note], Kinds, NDArray[np.uint8]]]:
        return [
            (list(plan.facts), kinds, self._holds(list(plan.facts.values()), kinds))
            for plan, kinds in self._members
            if plan.facts
        ]

    def count(self, severity: Severity, rows_of_kind: NDArray[np.intp]) -> Counter[str]:
        """How many of these rows each fact of a sort is true of."""
        counts: Counter[str] = Counter()
        for facts, kinds, holds in self._facts:
            for fact, rows in zip(facts, (holds @ rows_of_kind[kinds]).tolist(), strict=True):
                if rows and fact.severity is severity:
                    counts[fact.text] += rows
        return counts

    def resting_on(self, subjects: Collection[str]) -> dict[str, NDArray[np.bool_]]:
        """The kinds that have each premise about any of the subjects."""
        found: dict[str, NDArray[np.bool_]] = {}
        for facts, kinds, holds in self._facts:
            for fact, is_true in zip(facts, holds, strict=True):
                if fact.severity is Severity.PREMISE and fact.column in subjects:
                    found.setdefault(fact.text, np.zeros(self._answers.count, bool))[kinds] |= is_true > 0
        return dict(sorted(found.items()))
