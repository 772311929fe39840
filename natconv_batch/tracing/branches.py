"""One run of the model for many kinds of row.

Inside `merged`, plain Python decides for one kind at a time. It is run again for each other way
that the kinds at hand can go, and the outcomes become selects and look-ups. Kinds whose outcome
differs in more than numbers, such as in its geometry, leave for another run and another program.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from natconv_batch.formula import Formula
from natconv_batch.notes import Check, Note, Severity, UnusableRow
from natconv_batch.tracing.conditions import ALWAYS, NEVER, Answers, Choice, Condition, KindSet, among_cases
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


def _kind_of_leaf(value: object) -> Hashable:
    return _MERGEABLE.get(type(value))


def _is_unusable(what: Check | Note) -> bool:
    return isinstance(what, Note) and what.severity is Severity.UNUSABLE


class _Path:
    """The kinds that have so far answered as the first of them does."""

    def __init__(self, kinds: KindSet) -> None:
        self.kinds = kinds
        self.example = kinds & -kinds
        self.tests: dict[tuple[str, Answer], bool] = {}
        self.disregarded: set[str] = set()
        self.declared: dict[Declared, None] = {}
        self.condition = ALWAYS
        self.outcome: Any = None
        self.leaves: list[Any] = []
        self.form: Hashable = None


class Paths:
    """The part of `Row` that runs a decision once for each pattern, and merges the outcomes."""

    def __init__(self, answers: Answers, kinds: KindSet) -> None:
        self.answers = answers
        self.declared: dict[Declared, None] = {}  # in order, each with where it applies
        self.domain = ALWAYS  # the kinds, of any batch, that this run speaks for
        self._kinds = kinds  # those of this batch that are still with it, and have not failed
        self._failed = NEVER
        self._guard = ALWAYS
        self._guards: dict[tuple[Condition, Condition], Condition] = {}
        self._path: _Path | None = None

    @property
    def is_on_one_pattern(self) -> bool:
        """Whether this is inside `merged`."""
        return self._path is not None

    def _gives(self, name: str, answer: Answer) -> bool:
        giving, path = self.answers.by_column.get(name), self._path
        if giving is None or (path and name in path.disregarded):
            return answer is None
        if path is None:
            return self.merged(lambda: self._gives(name, answer))
        kinds = giving.get(answer, 0)
        is_given = path.tests[name, answer] = bool(kinds & path.example)
        path.kinds &= kinds if is_given else ~kinds
        return is_given

    def _answer(self, name: str) -> Answer:
        giving, path = self.answers.by_column.get(name), self._path
        if giving is None or (path and name in path.disregarded):
            return None
        if path is None:
            return self.merged(lambda: self._answer(name))
        answer = next(answer for answer, kinds in giving.items() if kinds & path.example)
        self._gives(name, answer)
        return answer

    def _disregard(self, name: str) -> None:
        if self._path is None:
            raise RuntimeError("a cell can be disregarded only inside merged()")
        self._path.disregarded.add(name)

    def declare(self, what: Check | Note) -> None:
        """Add a note or a check, for the rows that the code is now speaking of."""
        if self._guard is not NEVER:
            (self._path or self).declared[what, self._guard] = None

    @contextmanager
    def only(self, condition: Condition) -> Iterator[None]:
        """What is asked and declared in this block concerns only the rows where the condition holds."""
        outer = self._guard
        # The same object each time, so that a note that is declared for every face is one flag.
        self._guard = self._guards.setdefault((outer, condition), outer & condition)
        try:
            yield
        except UnusableRow:
            if self._path is None:
                self._keep(self._guard)
            raise
        finally:
            self._guard = outer

    def ever(self, condition: Condition) -> bool:
        """Whether it holds for any of the rows at hand, so that there is work to plan for them."""
        condition &= self._guard
        if condition.among(self.answers) & self._kinds:
            return True
        self._keep(~condition)
        return False

    def condition(self, holds: Callable[[], object]) -> Condition:
        """The rows for which a plain question, such as `has_cell`, is answered yes."""
        return self.merged(lambda: ALWAYS if holds() else NEVER)

    def settled(self, condition: Condition) -> Condition:
        """ALWAYS or NEVER if the rows at hand agree on it, so that it costs them nothing."""
        kinds = condition.among(self.answers) & self._kinds
        if kinds not in (0, self._kinds):
            return condition
        self._keep(condition if kinds else ~condition)
        return ALWAYS if kinds else NEVER

    def _keep(self, condition: Condition) -> None:
        if condition is not ALWAYS:
            self.domain &= condition | self._failed
            self._kinds &= condition.among(self.answers)

    def merged(self, decide: Callable[[], Outcome]) -> Outcome:
        """The outcome for all the rows at hand. Any for which `decide` raises UnusableRow are error rows."""
        if self._path:
            return decide()
        guard = self._guard
        at_hand = guard.among(self.answers) & self._kinds
        paths = self._walk(decide, at_hand or self._kinds)
        leader = next((path for path in paths if not isinstance(path.outcome, UnusableRow)), paths[0])
        if not at_hand:  # nothing is declared, any numbers will do, and no condition holds
            self._keep(~guard)
            form = take_apart(leader.outcome, _kind_of_leaf, leader.leaves)
            nothing = {Condition: NEVER, Choice: Choice()}
            return put_together(form, (nothing.get(type(leaf), leaf) for leaf in leader.leaves))  # type: ignore[no-any-return]

        usable = [path for path in paths if not isinstance(path.outcome, UnusableRow)]
        failed = [path for path in paths if isinstance(path.outcome, UnusableRow)]
        if len(usable) > 1:
            for path in usable:
                path.form = take_apart(path.outcome, _kind_of_leaf, path.leaves)
            usable = [path for path in usable if path.form == leader.form]
        covered = Condition.any_of(path.condition for path in (*usable, *failed))
        self._keep(covered | ~guard if usable else covered & guard)
        self._declare_all([*usable, *failed])
        if not usable:
            leader.outcome.is_declared = True
            raise leader.outcome
        if failed:
            failing = self._where(failed, len(paths))
            self._failed |= failing
            self._kinds &= ~failing.among(self.answers)
        if len(usable) == 1 and guard is ALWAYS:
            return leader.outcome  # type: ignore[no-any-return]
        if len(usable) == 1:
            leader.form = take_apart(leader.outcome, _kind_of_leaf, leader.leaves)
        leaves = (self._merged_leaf(usable, at) for at in range(len(leader.leaves)))
        return put_together(leader.form, leaves)  # type: ignore[no-any-return]

    def _walk(self, decide: Callable[[], object], kinds: KindSet) -> list[_Path]:
        paths = []
        while kinds:
            path = self._path = _Path(kinds)
            try:
                path.outcome = decide()
            except UnusableRow as unusable:
                path.outcome = unusable
                self.declare(unusable.note)
            finally:
                self._path = None
            path.condition = Condition.of_answers(path.tests.items()) if path.tests else ALWAYS
            kinds &= ~path.kinds
            paths.append(path)
        return paths

    def _where(self, paths: list[_Path], of: int) -> Condition:
        return self._guard if len(paths) == of else self._guard & Condition.any_of(p.condition for p in paths)

    def _declare_all(self, paths: list[_Path]) -> None:
        declaring: dict[Declared, list[_Path]] = {}
        for path in paths:
            for declared in path.declared:
                declaring.setdefault(declared, []).append(path)
        # Each path's error ended it, so it stays behind all else that the path declared.
        for (what, guard), some in sorted(declaring.items(), key=lambda item: _is_unusable(item[0][0])):
            if len(some) < len(paths):
                guard &= Condition.any_of(path.condition for path in some)
            self.declared[what, guard] = None

    def _merged_leaf(self, paths: list[_Path], at: int) -> Any:
        first = paths[0].leaves[at]
        if isinstance(first, Condition):
            return self._merged_condition(paths, [path.leaves[at] for path in paths])
        if isinstance(first, Choice):
            choice = Choice()
            for name in dict.fromkeys(name for path in paths for name in path.leaves[at].cases):
                choice.cases[name] = self._merged_condition(
                    paths, [path.leaves[at].of(name) for path in paths]
                )
            return choice
        return among_cases((path.condition, path.leaves[at]) for path in paths)

    def _merged_condition(self, paths: list[_Path], conditions: list[Condition]) -> Condition:
        if all(condition is conditions[0] for condition in conditions):
            return self._guard & conditions[0]
        return self._guard & Condition.any_of(p.condition & c for p, c in zip(paths, conditions, strict=True))
