"""From formulas to a straight list of vector operations.

Constants and linear arithmetic cost nothing: they fold into the scale and offset that every
operand carries. An operation that was already asked for is not emitted again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

from natconv_batch.engine.polynomial_fit import as_polynomial
from natconv_batch.engine.steps import ONE, ZERO, Operand, Step, constant, new_operand
from natconv_batch.formula import Formula, Value
from natconv_batch.kernels.layout import POLYNOMIAL_TERMS
from natconv_batch.tracing.conditions import Condition
from natconv_batch.tracing.subroutines import Routine

_SINE_SERIES = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(POLYNOMIAL_TERMS))

# A power is a whole power of the first of these roots that serves, so Ra^(1/3) and Ra^(1/6) share one.
_ROOTS = {
    1: (),
    2: ("sqrt",),
    4: ("sqrt", "sqrt"),
    8: ("sqrt", "sqrt", "sqrt"),
    12: ("twelfth_root",),
    5: ("fifth_root",),
    24: ("twelfth_root", "sqrt"),
}
_MOST_FACTORS = 15
_TRANSPARENT = frozenset(("named", "within", "not_folded", "frozen_in_sensitivity", "with_linear_response"))
_BITS_IN_A_FLOAT = 51
_COMPARISONS = {"<": "less", ">": "less", "<=": "less_equal", ">=": "less_equal", "=": "equal"}
# The operations that are worth doing here when their operands are all constant.
_ON_CONSTANTS = {
    "abs": abs,
    "min": min,
    "max": max,
    "less": lambda x, y: float(x < y),
    "less_equal": lambda x, y: float(x <= y),
    "equal": lambda x, y: float(x == y),
}


# The sum of the values whose conditions hold for a pattern, or the first number if none does.
PatternConstant = tuple[float, Sequence[tuple[Condition, float]]]


class Lowering:
    def __init__(
        self,
        inputs: tuple[str, ...],
        subprograms: dict[Routine, Any],
        make: Callable[[Routine], Any] | None = None,
    ) -> None:
        """`make` gives a routine's subprogram, if `subprograms` lacks it."""
        self.inputs = {name: Step("input") for name in inputs}
        self.constants_address = Step("input")  # the address of each row's constants
        self.pattern_constants: list[PatternConstant] = []
        self._looked_up: dict[object, Operand] = {}
        self._bits: list[tuple[Condition, float]] = []
        self.steps: list[Step] = []
        self._subprograms = subprograms
        self._make = make
        self._by_depth = [self.steps]
        self._subset: Step | None = None  # the "narrow" that is under way
        self._lowered: dict[Formula, Operand] = {}
        self._emitted: dict[object, Operand] = {}
        self._arithmetic = {
            "*": self._multiply,
            "and": self._multiply,
            "+": self._add,
            "-": self._subtract,
            "/": self._divide,
        }

    def lower(self, value: Value) -> Operand:
        """This is most of the time that planning takes, so the commonest operations come first."""
        if type(value) is not Formula:
            return constant(value)
        operand = self._lowered.get(value)
        if operand is None:
            op, args = value.op, value.args
            if op in _TRANSPARENT:
                operand = self.lower(args[0])
            elif arithmetic := self._arithmetic.get(op):
                operand = arithmetic(self.lower(args[0]), self.lower(args[1]))
            else:
                operand = self._translate(value, *map(self.lower, args))
            self._lowered[value] = operand
        return operand

    def emit(self, operation: str, *operands: Operand, extra: tuple[Any, ...] = ()) -> Operand:
        if operation in _ON_CONSTANTS and not (operands[0].step or operands[-1].step):
            return constant(_ON_CONSTANTS[operation](*(operand.offset for operand in operands)))  # type: ignore[operator]
        key = operation, operands, extra
        emitted = self._emitted.get(key)
        if emitted is None:
            step = Step(operation, operands, extra)
            if self._subset and step.depth >= self._subset.depth and operation != "gather":
                step.operands = self._gathered(operands)
            self._by_depth[step.depth].append(step)  # what does not change is computed before the search
            emitted = self._emitted[key] = new_operand((step, 1.0, 0.0))
        return emitted

    def _translate(self, formula: Formula, *args: Operand) -> Operand:
        if formula in self._lowered:  # a search among the arguments needed it
            return self._lowered[formula]
        match formula.op:
            case "where":
                condition, x, y = args
                if condition.step is None or x == y:
                    return x if condition.offset else y
                return self.emit("where", condition, x, y)
            case "^":
                fit = None if args[1].step or args[1].offset % 1 == 0 else as_polynomial(formula)
                return self._power(*args) if fit is None else self.lower(fit)
            case "result":
                return self._result(args[0], formula.data)
            case "by_pattern":
                return self._looked_up.get(formula.data) or self._by_pattern(*formula.data)
            case "<" | "<=" | "=":
                return self.emit(_COMPARISONS[formula.op], *args)
            case ">" | ">=":
                return self.emit(_COMPARISONS[formula.op], *reversed(args))
            case "abs" | "min" | "max":
                return self.emit(formula.op, *args)
            case "input":
                return Operand(self.inputs[formula.data])
            case "polynomial":
                padding = (0.0,) * (POLYNOMIAL_TERMS - len(formula.data))
                return self.emit("polynomial", *args, extra=formula.data + padding)
            case "root":
                return self._loop(formula, args, "refine")
            case "scan":
                return self._loop(formula, (constant(-1), constant(math.inf), ZERO), "scan")
            case "subset":
                return self._on_subset(formula, *args)
            case "call":
                assert self._make
                if formula.data not in self._subprograms:
                    self._subprograms[formula.data] = self._make(formula.data)
                return self.emit("call", *args, extra=(self._subprograms[formula.data],))
            case "error":
                return constant(0.0)
            case "ln":
                return self.emit("log2", *args).times(math.log(2))
            case "exp":
                return self.emit("exp2", args[0].times(1 / math.log(2)))
            case "cos":
                return self._cosine(*args)
            case "sin":
                return self._cosine(args[0].plus(-90))
            case "look_up":
                return self.emit("look_up", *args, extra=(formula.data - 1,))
        raise NotImplementedError(f"no kernel for {formula.op} {formula.data}")

    def _by_pattern(self, otherwise: float, cases: tuple[tuple[Condition, float], ...]) -> Operand:
        """Conditions share a constant, a bit each, since every look-up is a gather."""
        if not otherwise and len(cases) == 1 and cases[0][1] == 1:
            if len(self._bits) % _BITS_IN_A_FLOAT == 0:
                self._bits = []
                self._looked_up["bits"] = self._constant(0.0, self._bits)
            self._bits.append((cases[0][0], 2.0 ** len(self._bits)))
            found = self.emit("bit", self._looked_up["bits"], constant(self._bits[-1][1]))
        else:
            found = self._constant(otherwise, cases)
        self._looked_up[otherwise, cases] = found
        return found

    def _constant(self, otherwise: float, cases: Sequence[tuple[Condition, float]]) -> Operand:
        self.pattern_constants.append((otherwise, cases))
        return self.emit(
            "by_pattern", Operand(self.constants_address), extra=(len(self.pattern_constants) - 1,)
        )

    def _result(self, call: Operand, position: int) -> Operand:
        assert call.step
        (subprogram,), arguments = call.step.extra, call.step.operands[1:]
        step, scale, offset = result = subprogram.results[position]
        if step is None:
            return result  # type: ignore[no-any-return]
        if step.operation == "input":
            return arguments[subprogram.parameters.index(step)].times(scale).plus(offset)  # type: ignore[no-any-return]
        return self.emit("result", call, extra=(subprogram.places[step],)).times(scale).plus(offset)

    def _loop(self, unknown: Formula, bracket: tuple[Operand, ...], end: str) -> Operand:
        """The last round leaves every step's value as it is at the root, for any later step to use."""
        start = self._begin(Step("start", self._gathered(bracket)))
        self._lowered[unknown] = Operand(start)
        self._end(Step(end, (*self._gathered(tuple(map(self.lower, unknown.data))), Operand(start))))
        return Operand(start)

    def _on_subset(self, subset: Formula, condition: Operand, x: Operand) -> Operand:
        assert self._subset is None, "only_where cannot be nested"
        known = len(self._lowered), len(self._emitted)
        self._subset = narrow = self._begin(Step("narrow", (condition,)))
        self._lowered[subset] = self.emit("gather", x, Operand(narrow))
        (result,) = self._gathered((self.lower(subset.data[0]),))
        # What was done for some rows cannot serve again for all.
        memos: tuple[dict[Any, Operand], ...] = self._lowered, self._emitted
        for memo, count in zip(memos, known, strict=True):
            for key, (step, _, _) in list(islice(memo.items(), count, None)):
                if step and step.depth >= narrow.depth:
                    del memo[key]
        self._subset = None
        self._end(Step("widen", (Operand(narrow),)))
        return self.emit("scatter", result, Operand(narrow), x)

    def _gathered(self, operands: tuple[Operand, ...]) -> tuple[Operand, ...]:
        """For the rows of the subset that is under way, if any."""
        subset = self._subset
        return tuple(
            self.emit("gather", Operand(x.step), Operand(subset))._replace(scale=x.scale, offset=x.offset)
            if subset and x.step and x.step.depth < subset.depth
            else x
            for x in operands
        )

    def _begin(self, first: Step) -> Step:
        first.depth = len(self._by_depth)
        self._by_depth.append([first])
        return first

    def _end(self, last: Step) -> None:
        for step in (*self._by_depth.pop(), last):
            step.depth = len(self._by_depth) - 1
            self._by_depth[-1].append(step)

    def _add(self, x: Operand, y: Operand) -> Operand:
        if x.step is None or y.step is None:
            return new_operand((x.step or y.step, x.scale + y.scale, x.offset + y.offset))
        return ZERO if x.step is y.step and x == y.times(-1) else self.emit("add", x, y)

    def _subtract(self, x: Operand, y: Operand) -> Operand:
        return self._add(x, y.times(-1))

    # Division, log2 and exp2 each cost several multiplications, so the rules below trade them away.

    def _multiply(self, x: Operand, y: Operand) -> Operand:
        if x.step is None:
            return y.times(x.offset)
        if y.step is None:
            return x.times(y.offset)
        if x.step.operation == "exp2" and (u := x.made_by("exp2")) and (v := y.made_by("exp2")):
            return self.emit("exp2", self._add(*u, *v)).times(x.scale * y.scale)
        return self.emit("multiply", x, y)

    def _divide(self, x: Operand, y: Operand) -> Operand:
        if y.step is None and y.offset:
            return x.times(1 / y.offset)
        if exponent := y.made_by("exp2"):
            return self._multiply(x, self.emit("exp2", exponent[0].times(-1))).times(1 / y.scale)
        if under := y.as_reciprocal():
            return self._multiply(x, under)
        is_inverted = ("divide", (ONE, y), ()) in self._emitted
        if (
            x.step and y.step and (is_inverted or y.step.depth < x.step.depth)
        ):  # not in every round of a search
            return self._multiply(x, self.emit("divide", ONE, y))
        return self.emit("divide", x, y)

    def _power(self, x: Operand, y: Operand) -> Operand:
        if x.step is None and y.step is None and 1e-30 < x.offset < 1e30 and abs(y.offset) < 10:
            return constant(x.offset**y.offset)
        if under := x.as_reciprocal():
            return self._divide(ONE, self._power(under, y))
        for degree, roots in _ROOTS.items() if y.step is None else ():
            if 0 < (times := round(y.offset * degree)) <= _MOST_FACTORS and times / degree == y.offset:
                for root in roots:
                    x = self.emit(root, x)
                return self._whole_power(x, times)
        return self.emit("exp2", self._multiply(self.emit("log2", x), y))

    def _whole_power(self, x: Operand, times: int) -> Operand:
        if times == 1:
            return x
        half = self._whole_power(x, times // 2)
        square = self._multiply(half, half)
        return self._multiply(square, x) if times % 2 else square

    def _cosine(self, degrees: Operand) -> Operand:
        """From -180° to 180°, as the sine of the complement, which makes cos 90° exactly 0."""
        radians = self.emit("abs", degrees).plus(-90)
        radians = self.emit("copy", radians).times(-math.pi / 180)
        return self._multiply(
            radians, self.emit("polynomial", self._multiply(radians, radians), extra=_SINE_SERIES)
        )
