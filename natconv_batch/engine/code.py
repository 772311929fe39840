"""Steps as the words that the driver kernels run: one by one, or fused once that is worth its compiling."""

import math
import threading
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import Any

import numpy as np

from natconv_batch.engine.steps import ENDS_OF_SPANS, ZERO, Operand, Step
from natconv_batch.kernels import native
from natconv_batch.kernels.layout import CALL, CONSTANTS, NARROW, STEP_WORDS, WIDEN

# Fusing saves about 0.1 ns for each step and row, and compiling takes about 2.5 ms for each step.
_ROWS_THAT_REPAY = 30_000_000
_ROWS_THAT_REPAY_LOADING = 500_000  # of stored code
_LONGEST_LOOP = 20  # steps; a longer one has more values than the processor has registers
_NOT_FUSED = ("start", "narrow", *ENDS_OF_SPANS, "gather", "scatter", "call", "result")
_PADDING = [(ZERO,) * (3 - given) for given in range(4)]
_lock = threading.Lock()


class Code:
    def __init__(
        self, steps: list[Step], places: dict[Step, int], registers: int, kept: Collection[Step] = ()
    ) -> None:
        """`registers` is how many floats they take, and `kept` the steps that a caller reads."""
        self.steps = steps
        self.registers = registers
        self.is_fused = False
        self._places = places
        self._kept = kept
        self._operations = {step.operation for step in steps}
        self._can_fuse = "look_up" not in self._operations  # no stored code could know an address
        # No row can then hold up or steer the others of its tile, whatever its cells.
        self.is_straight = self._can_fuse and self._operations.isdisjoint(_NOT_FUSED)
        self._rows_done = 0
        self._was_sought = False
        self._memory: list[Any] = []  # that a kernel may still be running
        self.entry = np.zeros(1, np.int64)  # the address of its words, whose first row says how many follow
        self._encode(steps, {})

    def expect(self, rows: int, rows_ahead: int) -> None:
        """Fuse if the rows ahead repay it, or if as many have gone by, so that more must be expected."""
        self._rows_done += rows
        work = max(rows_ahead, self._rows_done)
        is_worth_compiling = work >= _ROWS_THAT_REPAY
        if self.is_fused or not self._can_fuse or work < _ROWS_THAT_REPAY_LOADING:
            return
        with _lock:
            if not self.is_fused and (is_worth_compiling or not self._was_sought):
                self._was_sought = True
                self.fuse(only_if_stored=not is_worth_compiling)
                self._can_fuse = not is_worth_compiling  # if it would not load, it is not compiled again

    def fuse(self, *, only_if_stored: bool = False) -> None:
        runs = list(self._runs())
        loops = {f"loop{at}": run for at, run in enumerate(runs) if len(run) > 1}
        kept = self._stored_results(runs)

        def written() -> str:
            from llvmlite import ir

            from natconv_batch.engine.fusing import add_loop

            module = ir.Module()
            for name, run in loops.items():
                add_loop(module, native.PREFIX + name, run, self._places, kept)
            return str(module)

        position: dict[Step | None, int] = {step: at for at, step in enumerate(self.steps)}
        identity = [
            (
                (
                    step.operation,
                    self._places[step],
                    step in kept,
                    () if step.operation in _NOT_FUSED else step.extra,
                ),
                [
                    (position.get(source), source and self._places[source], *rest)
                    for source, *rest in step.operands
                ],
            )
            for step in self.steps
        ]
        found = (
            native.fused(repr((identity, _LONGEST_LOOP)), list(loops), None if only_if_stored else written)
            if loops
            else {}
        )
        if found is not None:
            self._encode([run[0] for run in runs], {run[0]: found[name] for name, run in loops.items()})
            self.is_fused = True

    def _runs(self) -> Iterator[list[Step]]:
        for stands_alone, steps in groupby(self.steps, lambda step: step.operation in _NOT_FUSED):
            run = list(steps)
            length = 1 if stands_alone else math.ceil(len(run) / math.ceil(len(run) / _LONGEST_LOOP))
            yield from (run[at : at + length] for at in range(0, len(run), length))

    def _stored_results(self, runs: list[list[Step]]) -> set[Step]:
        """Columns, and whatever another run or a caller reads."""
        run_of = {step: at for at, run in enumerate(runs) for step in run}
        shared = (
            o.step
            for step in self.steps
            for o in step.operands
            if o.step and run_of.get(o.step) != run_of[step]
        )
        return {*shared, *self._kept, *(step for step in self.steps if self._places[step] < 0)}

    def _encode(self, firsts: list[Step], loops: dict[Step, int]) -> None:
        """`firsts` has the first step of each of the `loops`, and every step that is in none."""
        has_search = "start" in self._operations
        functions = native.addresses("operations") | (native.addresses("roots") if has_search else {})
        functions |= {"narrow": NARROW, "widen": WIDEN}
        places: dict[Step | None, int] = {None: 0, **self._places}  # type: ignore[dict-item]
        rows = [0] * STEP_WORDS  # in one list, which NumPy reads faster
        numbers: list[float] = []
        first_of_round: dict[Step | None, int] = {}

        def add(
            function: int,
            out: int,
            operands: tuple[Operand, ...],
            extra: tuple[float, ...] = (),
            back: int = 0,
        ) -> None:
            (x, sx, ox), (y, sy, oy), (z, sz, oz) = operands + _PADDING[len(operands)]
            rows.extend((function, out, places[x], places[y], places[z], 8 * len(numbers), back))
            numbers.extend((sx, ox, sy, oy, sz, oz, *extra))

        for step in firsts:
            if step in loops:
                add(loops[step], 0, ())
            elif step.operation == "call":
                (subprogram,), (is_needed, *arguments) = step.extra, step.operands
                add(NARROW, places[step], (is_needed,))
                for parameter, argument in zip(subprogram.parameters, arguments, strict=True):
                    if parameter in subprogram.reads:
                        add(functions["gather"], subprogram.places[parameter], (argument, Operand(step)))
                add(CALL, subprogram.code.entry.ctypes.data, ())
                add(WIDEN, 0, (Operand(step),))
            elif step.operation == "result":
                listed = places[step.operands[0].step]
                rows.extend(
                    (functions["scatter"], places[step], step.extra[0], listed, 0, 8 * len(numbers), 0)
                )
                numbers.extend((1.0, 0.0, 0.0, 0.0, 0.0, 0.0))
            else:
                back = first_of_round[step.operands[-1].step] if step.operation in ("refine", "scan") else 0
                add(functions[step.operation], places[step], step.operands, step.extra, back)
                first_of_round[step] = len(rows) // STEP_WORDS - 1
        words, constants = np.array(rows, np.int64).reshape(-1, STEP_WORDS), np.array(numbers, np.float64)
        words[0] = len(words) - 1
        words[1:, CONSTANTS] += constants.ctypes.data
        self._memory += words, constants
        self.entry[0] = words.ctypes.data  # in one write, since other threads may be reading
