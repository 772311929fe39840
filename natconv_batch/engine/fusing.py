"""A run of steps as one loop, which keeps its values in the processor's registers.

The loop calls the same Numba functions for one row as the steps' own loops do, and LLVM inlines
and vectorises them. No multiplication is fused with an addition that a step would not fuse, so
the results are the same to the last bit.
"""

import math
from collections.abc import Container
from typing import Any

from llvmlite import ir

from natconv_batch.engine.steps import Operand, Step
from natconv_batch.kernels.layout import ELEMENT_PREFIX, WIDEST_VECTORS
from natconv_batch.kernels.loop_hints import interleave

_FLOAT, _WORD = ir.DoubleType(), ir.IntType(64)
_FLOATS = _FLOAT.as_pointer()
_ELEMENT = ir.FunctionType(_FLOAT, [_FLOAT] * 3)
_OPERATION = ir.FunctionType(_WORD, [_WORD, *[_FLOATS] * 5])


class _Row:
    """Writes the work for one row."""

    def __init__(self, builder: Any, cells: dict[int, Any], places: dict[Step, int]) -> None:
        self._builder = builder
        self._cells = cells
        self._places = places
        self._values: dict[Step, Any] = {}

    def _call(self, name: str, *arguments: Any) -> Any:
        module = self._builder.module
        function = module.globals.get(name) or ir.Function(module, _ELEMENT, name)
        return self._builder.call(function, arguments, attrs=["alwaysinline"])

    def _multiply_add(self, x: Any, y: Any, z: Any) -> Any:
        return self._call("llvm.fmuladd.f64", x, y, z)

    def _operand(self, operand: Operand) -> Any:
        step, scale, offset = operand
        if step is None:
            return _FLOAT(offset)
        if step not in self._values:
            self._values[step] = self._builder.load(self._cells[self._places[step]])
        value = self._values[step]
        if offset:
            return self._multiply_add(_FLOAT(scale), value, _FLOAT(offset))
        return value if scale == 1 else self._builder.fmul(_FLOAT(scale), value)

    def _is_within(self, x: Any, low: float, high: float) -> Any:
        """Any one comparison fails for NaN, so an end at infinity needs none of its own."""
        compare = self._builder.fcmp_ordered
        if low == high:
            return compare("==", x, _FLOAT(low))
        if high == math.inf:
            return compare(">=", x, _FLOAT(low))
        if low == -math.inf:
            return compare("<=", x, _FLOAT(high))
        return self._builder.and_(compare(">=", x, _FLOAT(low)), compare("<=", x, _FLOAT(high)))

    def run(self, step: Step, *, is_kept: bool) -> None:
        builder = self._builder
        x, y, z = (*map(self._operand, step.operands), _FLOAT(0), _FLOAT(0))[:3]
        if step.operation == "polynomial":
            coefficients = list(step.extra)
            while len(coefficients) > 1 and not coefficients[-1]:
                coefficients.pop()
            value = _FLOAT(coefficients.pop())
            for coefficient in reversed(coefficients):
                value = self._multiply_add(value, x, _FLOAT(coefficient))
        elif step.operation == "by_pattern":
            constants = builder.inttoptr(builder.bitcast(x, _WORD), _FLOATS)
            value = builder.load(builder.gep(constants, [_WORD(step.extra[0])]))
        elif step.operation == "flag":
            low, high, bit = step.extra
            inside = self._is_within(x, low, high)
            passes = builder.or_(inside, builder.fcmp_unordered("!=", y, _FLOAT(0)))
            flags = builder.bitcast(builder.load(self._cells[self._places[step]]), _WORD)
            value = builder.bitcast(
                builder.or_(flags, builder.select(passes, _WORD(0), _WORD(1 << bit))), _FLOAT
            )
        else:
            value = self._call(ELEMENT_PREFIX + step.operation, x, y, z)
        self._values[step] = value
        if is_kept:
            builder.store(value, self._cells[self._places[step]])


def add_loop(
    module: Any, name: str, steps: list[Step], places: dict[Step, int], kept: Container[Step]
) -> None:
    """An operation that does the steps' work, given the first register as its `out`.

    Only the results in `kept` are stored.
    """
    own = set(steps)
    read = (source for step in steps for source, _, _ in step.operands if source and source not in own)
    touched = list(dict.fromkeys(places[step] for step in (*read, *(step for step in steps if step in kept))))

    # An argument for each register and column, which is how to tell LLVM that none overlap.
    loop = ir.Function(
        module, ir.FunctionType(ir.VoidType(), [_WORD, *[_FLOATS] * len(touched)]), f"{name}.loop"
    )
    loop.linkage = "internal"
    for argument in loop.args[1:]:
        argument.add_attribute("noalias")
    entry, body, end = (loop.append_basic_block() for _ in range(3))
    ir.IRBuilder(entry).branch(body)
    ir.IRBuilder(end).ret_void()
    builder = ir.IRBuilder(body)
    i = builder.phi(_WORD)
    row = _Row(
        builder,
        {place: builder.gep(start, [i]) for place, start in zip(touched, loop.args[1:], strict=True)},
        places,
    )
    for step in steps:
        row.run(step, is_kept=step in kept)
    following = builder.add(i, _WORD(1), flags=["nuw", "nsw"])
    i.add_incoming(_WORD(0), entry)
    i.add_incoming(following, body)
    again = builder.cbranch(builder.icmp_signed("<", following, loop.args[0]), body, end)
    interleave(again, name)

    operation = ir.Function(module, _OPERATION, name)
    builder = ir.IRBuilder(operation.append_basic_block())
    n, work = operation.args[:2]
    starts = [builder.gep(work, [_WORD(place)]) for place in touched]
    columns = [
        builder.load(builder.bitcast(start, _FLOATS.as_pointer())) if place < 0 else start
        for place, start in zip(touched, starts, strict=True)
    ]
    builder.call(loop, [n, *columns])
    builder.ret(_WORD(0))
    for function in (loop, operation):
        set.add(function.attributes, WIDEST_VECTORS)  # llvmlite has no word for it
