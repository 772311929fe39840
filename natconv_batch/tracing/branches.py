"""One run of the model for many patterns of row.

Inside `per_pattern`, plain Python decides for one pattern at a time. It is run again for each other way
that the patterns at hand can go, and the outcomes become selects and look-ups. Patterns whose outcome
differs in more than numbers, such as in its geometry, leave for another run and another program.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from natconv_batch.formula import Formula
from natconv_batch.notes import Check, Note, Severity, UnusableRow
from natconv_batch.tracing.conditions import (
    ALWAYS,
    NEVER,
    Answers,
    Choice,
    Condition,
    PatternSet,
    among_cases,
)
from natconv_batch.tracing.flatten import put_together, take_apart
from natconv_batch.tracing.table_setup import Answer

Outcome = TypeVar("Outcome")
Declared = tuple[Check | Note, Condition]

_MERGEABLE: dict[type, type] = {
    Formula: float,
    float: float,
    int: float,
    Condition: Condition,
    Choice: Choice,
}


def _type_of_leaf(value: object) -> Hashable:
    return _MERGEABLE.get(type(value))


def _is_unusable(what: Check | Note) -> bool:
    return isinstance(what, Note) and what.severity is Severity.UNUSABLE


class _Branch:
    """The patterns that have so far answered as the first of them does."""

    def __init__(self, patterns: PatternSet) -> None:
        self.patterns = patterns
        self.example = patterns & -patterns
        self.tests: dict[tuple[str, Answer], bool] = {}
        self.disregarded: set[str] = set()
        self.declared: dict[Declared, None] = {}
        self.condition = ALWAYS
        self.outcome: Any = None
        self.leaves: list[Any] = []
        self.form: Hashable = None


class Branches:
    """The part of `Row` that runs a decision once for each pattern, and merges the outcomes."""

    def __init__(self, answers: Answers, patterns: PatternSet) -> None:
        self.answers = answers
        self.declared: dict[Declared, None] = {}  # in order, each with where it applies
        self.domain = ALWAYS  # the patterns, of any batch, that this run speaks for
        self._patterns = patterns  # those of this batch that are still with it, and have not failed
        self._failed = NEVER
        self._guard = ALWAYS
        self._guards: dict[tuple[Condition, Condition], Condition] = {}
        self._branch: _Branch | None = None

    @property
    def is_on_one_pattern(self) -> bool:
        """Whether this is inside `per_pattern`."""
        return self._branch is not None

    def _gives(self, name: str, answer: Answer) -> bool:
        giving, branch = self.answers.by_column.get(name), self._branch
        if giving is None or (branch and name in branch.disregarded):
            return answer is None
        if branch is None:
            return self.per_pattern(lambda: self._gives(name, answer))
        patterns = giving.get(answer, 0)
        is_given = branch.tests[name, answer] = bool(patterns & branch.example)
        branch.patterns &= patterns if is_given else ~patterns
        return is_given

    def _answer(self, name: str) -> Answer:
        giving, branch = self.answers.by_column.get(name), self._branch
        if giving is None or (branch and name in branch.disregarded):
            return None
        if branch is None:
            return self.per_pattern(lambda: self._answer(name))
        answer = next(answer for answer, patterns in giving.items() if patterns & branch.example)
        self._gives(name, answer)
        return answer

    def _disregard(self, name: str) -> None:
        if self._branch is None:
            raise RuntimeError("a cell can be disregarded only inside per_pattern()")
        self._branch.disregarded.add(name)

    def declare(self, what: Check | Note) -> None:
        """Add a note or a check, for the rows that the code is now speaking of."""
        if self._guard is not NEVER:
            (self._branch or self).declared[what, self._guard] = None

    @contextmanager
    def restricted_to(self, condition: Condition) -> Iterator[None]:
        """What is asked and declared in this block concerns only the rows where the condition holds."""
        outer = self._guard
        # The same object each time, so that a note that is declared for every face is one flag.
        self._guard = self._guards.setdefault((outer, condition), outer & condition)
        try:
            yield
        except UnusableRow:
            if self._branch is None:
                self._keep(self._guard)
            raise
        finally:
            self._guard = outer

    def any_row(self, condition: Condition) -> bool:
        """Whether it holds for any of the rows at hand, so that there is work to plan for them."""
        condition &= self._guard
        if condition.among(self.answers) & self._patterns:
            return True
        self._keep(~condition)
        return False

    def condition(self, holds: Callable[[], object]) -> Condition:
        """The rows for which a plain question, such as `has_cell`, is answered yes."""
        return self.per_pattern(lambda: ALWAYS if holds() else NEVER)

    def settled(self, condition: Condition) -> Condition:
        """ALWAYS or NEVER if the rows at hand agree on it, so that it costs them nothing."""
        patterns = condition.among(self.answers) & self._patterns
        if patterns not in (0, self._patterns):
            return condition
        self._keep(condition if patterns else ~condition)
        return ALWAYS if patterns else NEVER

    def _keep(self, condition: Condition) -> None:
        if condition is not ALWAYS:
            self.domain &= condition | self._failed
            self._patterns &= condition.among(self.answers)

    def per_pattern(self, decide: Callable[[], Outcome]) -> Outcome:
        """The outcome for all the rows at hand. Any for which `decide` raises UnusableRow are error rows."""
        if self._branch:
            return decide()
        guard = self._guard
        at_hand = guard.among(self.answers) & self._patterns
        branches = self._walk(decide, at_hand or self._patterns)
        leader = next(
            (branch for branch in branches if not isinstance(branch.outcome, UnusableRow)), branches[0]
        )
        if not at_hand:  # nothing is declared, any numbers will do, and no condition holds
            self._keep(~guard)
            form = take_apart(leader.outcome, _type_of_leaf, leader.leaves)
            nothing = {Condition: NEVER, Choice: Choice()}
            return put_together(form, (nothing.get(type(leaf), leaf) for leaf in leader.leaves))  # type: ignore[no-any-return]

        usable = [branch for branch in branches if not isinstance(branch.outcome, UnusableRow)]
        failed = [branch for branch in branches if isinstance(branch.outcome, UnusableRow)]
        if len(usable) > 1:
            for branch in usable:
                branch.form = take_apart(branch.outcome, _type_of_leaf, branch.leaves)
            usable = [branch for branch in usable if branch.form == leader.form]
        covered = Condition.any_of(branch.condition for branch in (*usable, *failed))
        self._keep(covered | ~guard if usable else covered & guard)
        self._declare_all([*usable, *failed])
        if not usable:
            leader.outcome.is_declared = True
            raise leader.outcome
        if failed:
            failing = self._where(failed, len(branches))
            self._failed |= failing
            self._patterns &= ~failing.among(self.answers)
        if len(usable) == 1 and guard is ALWAYS:
            return leader.outcome  # type: ignore[no-any-return]
        if len(usable) == 1:
            leader.form = take_apart(leader.outcome, _type_of_leaf, leader.leaves)
        leaves = (self._merged_leaf(usable, at) for at in range(len(leader.leaves)))
        return put_together(leader.form, leaves)  # type: ignore[no-any-return]

    def _walk(self, decide: Callable[[], object], patterns: PatternSet) -> list[_Branch]:
        branches = []
        while patterns:
            branch = self._branch = _Branch(patterns)
            try:
                branch.outcome = decide()
            except UnusableRow as unusable:
                branch.outcome = unusable
                self.declare(unusable.note)
            finally:
                self._branch = None
            branch.condition = Condition.of_answers(branch.tests.items()) if branch.tests else ALWAYS
            patterns &= ~branch.patterns
            branches.append(branch)
        return branches

    def _where(self, branches: list[_Branch], of: int) -> Condition:
        return (
            self._guard
            if len(branches) == of
            else self._guard & Condition.any_of(p.condition for p in branches)
        )

    def _declare_all(self, branches: list[_Branch]) -> None:
        declaring: dict[Declared, list[_Branch]] = {}
        for branch in branches:
            for declared in branch.declared:
                declaring.setdefault(declared, []).append(branch)
        # Each path's error ended it, so it stays behind all else that the path declared.
        for (what, guard), some in sorted(declaring.items(), key=lambda item: _is_unusable(item[0][0])):
            if len(some) < len(branches):
                guard &= Condition.any_of(branch.condition for branch in some)
            self.declared[what, guard] = None

    def _merged_leaf(self, branches: list[_Branch], at: int) -> Any:
        first = branches[0].leaves[at]
        if isinstance(first, Condition):
            return self._merged_condition(branches, [branch.leaves[at] for branch in branches])
        if isinstance(first, Choice):
            choice = Choice()
            for name in dict.fromkeys(name for branch in branches for name in branch.leaves[at].cases):
                choice.cases[name] = self._merged_condition(
                    branches, [branch.leaves[at].of(name) for branch in branches]
                )
            return choice
        return among_cases((branch.condition, branch.leaves[at]) for branch in branches)

    def _merged_condition(self, branches: list[_Branch], conditions: list[Condition]) -> Condition:
        if all(condition is conditions[0] for condition in conditions):
            return self._guard & conditions[0]
        return self._guard & Condition.any_of(
            p.condition & c for p, c in zip(branches, conditions, strict=True)
        )
