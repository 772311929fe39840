"""Conditions on a row's pattern: which names it holds, and which cells it fills."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from natconv_batch.formula import Formula, Value, where
from natconv_batch.tracing.table_setup import Answer

PatternSet = int  # a bit for each of a batch's patterns


class Answers:
    """For each column of a table, the patterns in one batch that give each answer."""

    def __init__(self, count: int, by_column: dict[str, dict[Answer, PatternSet]]) -> None:
        self.count = count
        self.everyone: PatternSet = (1 << count) - 1
        self.by_column = by_column
        self.known: dict[Condition, PatternSet] = {}


class Condition:
    """It is kept as its tests and not as a set of patterns, so that a plan serves later batches too."""

    __slots__ = ("_op", "_parts")

    def __init__(self, op: str, *parts: Any) -> None:
        self._op = op
        self._parts = parts

    @staticmethod
    def of_answers(tests: Iterable[tuple[tuple[str, Answer], bool]]) -> Condition:
        """Each test is a column, an answer, and whether that is the answer."""
        return Condition("answers", *tests)

    @staticmethod
    def any_of(conditions: Iterable[Condition]) -> Condition:
        parts = [condition for condition in dict.fromkeys(conditions) if condition is not NEVER]
        if ALWAYS in parts:
            return ALWAYS
        return parts[0] if len(parts) == 1 else Condition("or", *parts) if parts else NEVER

    def __and__(self, other: Condition) -> Condition:
        if self is ALWAYS or other is NEVER or other is self:
            return other
        return self if other is ALWAYS or self is NEVER else Condition("and", self, other)

    def __or__(self, other: Condition) -> Condition:
        return Condition.any_of((self, other))

    def __invert__(self) -> Condition:
        if self is ALWAYS or self is NEVER:
            return NEVER if self is ALWAYS else ALWAYS
        return self._parts[0] if self._op == "not" else Condition("not", self)

    def __bool__(self) -> bool:
        raise TypeError("a condition holds for some rows only: use row.restricted_to(), not if")

    def among(self, answers: Answers) -> PatternSet:
        patterns = answers.known.get(self)
        if patterns is None:
            patterns = answers.known[self] = self._among(answers)
        return patterns

    def _among(self, answers: Answers) -> PatternSet:
        patterns = 0 if self._op == "or" else answers.everyone
        for part in self._parts:
            if self._op == "or":
                patterns |= part.among(answers)
            elif not patterns:
                break
            elif self._op == "answers":
                (name, answer), is_given = part
                giving = answers.by_column[name].get(answer, 0)
                patterns &= giving if is_given else ~giving
            else:
                patterns &= part.among(answers) if self._op == "and" else ~part.among(answers)
        return patterns

    @property
    def value(self) -> Value:
        """1 where it holds, and 0 elsewhere."""
        if self._op == "not":
            return 1 - self._parts[0].value  # type: ignore[no-any-return]
        return 1.0 if self is ALWAYS else by_pattern([(self, 1.0)], 0.0)

    def select(self, then: Value, otherwise: Value) -> Value:
        if self is ALWAYS or self is NEVER:
            return then if self is ALWAYS else otherwise
        if isinstance(then, Formula) or isinstance(otherwise, Formula):
            return where(self.value, then, otherwise)
        return (~self).value if (then, otherwise) == (0, 1) else by_pattern([(self, then)], otherwise)


ALWAYS, NEVER = Condition("and"), Condition("or")


def by_pattern(cases: Iterable[tuple[Condition, float]], otherwise: float) -> Value:
    """A constant that is looked up for each row. The conditions must not overlap."""
    others = tuple(case for case in cases if case[1] != otherwise and case[0] is not NEVER)
    return Formula("by_pattern", data=(otherwise, others)) if others else otherwise


def among_cases(cases: Iterable[tuple[Condition, Value]]) -> Value:
    """Each row's own value, where one of the conditions holds; anything elsewhere."""
    grouped: dict[Value, list[Condition]] = {}
    for condition, value in cases:
        grouped.setdefault(value, []).append(condition)
    formulas = [value for value in grouped if isinstance(value, Formula)]
    constants = [
        (Condition.any_of(c), value) for value, c in grouped.items() if not isinstance(value, Formula)
    ]
    merged = by_pattern(constants[1:], constants[0][1]) if constants else formulas.pop()
    for formula in formulas:
        merged = Condition.any_of(grouped[formula]).select(formula, merged)
    return merged


class Choice:
    """A name that may differ from row to row, with the condition for each."""

    __slots__ = ("cases",)

    def __init__(self, *names: str) -> None:
        self.cases = dict.fromkeys(names, ALWAYS)

    def of(self, name: str) -> Condition:
        return self.cases.get(name, NEVER)
