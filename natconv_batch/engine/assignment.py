"""A batch's patterns shared among plans: each pattern's program, its constants, and what is true of it."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from natconv_batch.engine.code import Code
from natconv_batch.engine.planner import Plan
from natconv_batch.notes import Note, Severity
from natconv_batch.tracing.conditions import Answers, Condition, PatternSet

_SAMPLED_ROWS = 1024
_COMMON_SHARE, _FEWEST_COMMON_ROWS = 0.98, 16_384
PatternNumbers = NDArray[np.intp]


class Lanes(NamedTuple):
    """A *lane* is the rows of one plan. Each lane is run apart from the others."""

    plans: list[Plan]
    of_pattern: NDArray[np.int64]
    constants_of_pattern: NDArray[np.int64]  # addresses

    @property
    def has_constants(self) -> bool:
        return any(plan.program.pattern_constants for plan in self.plans)

    def only(self, lane: int) -> "Lanes":
        """With the patterns of the other lanes passed off as one of this lane's."""
        is_own = self.of_pattern == lane
        constants = np.where(is_own, self.constants_of_pattern, self.constants_of_pattern[is_own.argmax()])
        return Lanes([self.plans[lane]], np.zeros_like(self.of_pattern), constants)


class Assignment:
    def __init__(self, answers: Answers, shared: list[tuple[Plan, PatternSet]]) -> None:
        self._answers = answers
        self._members = [(plan, np.flatnonzero(self._unpacked([patterns])[0])) for plan, patterns in shared]
        self.lanes = Lanes([], np.empty(answers.count, np.int64), np.zeros(answers.count, np.int64))
        self._tables: list[NDArray[np.float64]] = []
        plans, lane_of_pattern, constants_of_pattern = self.lanes
        for plan, patterns in self._members:
            lane_of_pattern[patterns] = len(plans)
            plans.append(plan)
            if plan.program.pattern_constants:
                self._tables.append(table := self._constants(plan, patterns))
                constants_of_pattern[patterns] = table.ctypes.data + table.strides[0] * np.arange(
                    len(patterns)
                )

    def expect(self, pattern_of_row: NDArray[np.uint32], scale: float) -> int | None:
        """Tell each program's code how many rows it has here. `scale` times as many are still to come.

        Returns the lane, if any, that has so nearly all the rows that the others are best gathered.
        """
        plans, step = self.lanes.plans, max(len(pattern_of_row) // _SAMPLED_ROWS, 1)
        counts = [len(pattern_of_row)]
        if len(plans) > 1:
            counts = (
                np.bincount(self.lanes.of_pattern[pattern_of_row[::step]], minlength=len(plans)) * step
            ).tolist()
        rows: dict[Code, int] = {}
        for plan, count in zip(plans, counts, strict=True):
            for code in (plan.program.code, *plan.program.calls):
                rows[code] = rows.get(code, 0) + count
        for code, count in rows.items():
            code.expect(count, int(count * scale))
        common = counts.index(max(counts))
        is_worth_it = len(plans) > 1 and counts[common] > max(
            _COMMON_SHARE * len(pattern_of_row), _FEWEST_COMMON_ROWS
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

    def _packed(self, sets: Sequence[PatternSet]) -> NDArray[np.uint8]:
        size = (self._answers.count + 7) // 8
        content = b"".join([patterns.to_bytes(size, "little") for patterns in sets])
        return np.frombuffer(content, np.uint8).reshape(len(sets), size)

    def _unpacked(self, sets: Sequence[PatternSet]) -> NDArray[np.uint8]:
        return np.unpackbits(self._packed(sets), axis=1, bitorder="little")

    def _holds(self, conditions: Sequence[Condition], patterns: PatternNumbers) -> NDArray[np.uint8]:
        """By condition and pattern, 1 or 0."""
        packed = self._packed([condition.among(self._answers) for condition in conditions])
        bit = np.left_shift(1, patterns & 7).astype(np.uint8)
        return ((packed.take(patterns >> 3, axis=1) & bit) != 0).view(np.uint8)  # type: ignore[no-any-return]

    def _constants(self, plan: Plan, patterns: PatternNumbers) -> NDArray[np.float64]:
        wanted = plan.program.pattern_constants
        cases = [(at, condition, value) for at, (_, cases) in enumerate(wanted) for condition, value in cases]
        positions, conditions, values = zip(*cases, strict=True)
        holds = self._holds(conditions, patterns)
        starts = np.searchsorted(positions, range(len(wanted)))
        sums = np.add.reduceat(holds * np.array(values, np.float64)[:, None], starts)
        otherwise = np.array([otherwise for otherwise, _ in wanted], np.float64)[:, None]
        return np.ascontiguousarray(np.where(np.logical_or.reduceat(holds, starts), sums, otherwise).T)

    @cached_property
    def _facts(self) -> list[tuple[list[Note], PatternNumbers, NDArray[np.uint8]]]:
        return [
            (list(plan.facts), patterns, self._holds(list(plan.facts.values()), patterns))
            for plan, patterns in self._members
            if plan.facts
        ]

    def count(self, severity: Severity, rows_of_pattern: NDArray[np.intp]) -> Counter[str]:
        """How many of these rows each fact of a sort is true of."""
        counts: Counter[str] = Counter()
        for facts, patterns, holds in self._facts:
            for fact, rows in zip(
                facts, np.einsum("fp,p", holds, rows_of_pattern[patterns]).tolist(), strict=True
            ):
                if rows and fact.severity is severity:
                    counts[fact.text] += rows
        return counts

    def resting_on(self, subjects: Collection[str]) -> dict[str, NDArray[np.bool_]]:
        """The patterns that have each assumption about any of the subjects."""
        found: dict[str, NDArray[np.bool_]] = {}
        for facts, patterns, holds in self._facts:
            for fact, is_true in zip(facts, holds, strict=True):
                if fact.severity is Severity.ASSUMPTION and fact.column in subjects:
                    found.setdefault(fact.text, np.zeros(self._answers.count, bool))[patterns] |= is_true > 0
        return dict(sorted(found.items()))
