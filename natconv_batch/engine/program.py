"""From formulas to the arrays that the driver kernel runs."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from natconv_batch.engine.code import Code
from natconv_batch.engine.lowering import Lowering, PatternConstant
from natconv_batch.engine.scheduling import allocate_registers, schedule
from natconv_batch.engine.steps import ZERO, Operand, Step
from natconv_batch.formula import Value
from natconv_batch.kernels.layout import FLAG_BITS, TILE_STRIDE
from natconv_batch.notes import Check, Note, Severity
from natconv_batch.tracing.conditions import ALWAYS, Condition
from natconv_batch.tracing.subroutines import Routine

_LARGEST = 1e300
_FINITE = Check(
    0.0,
    -_LARGEST,
    _LARGEST,
    Note("the inputs are so extreme that a result overflows; check their units", Severity.FAILURE),
)
_SPREADS_FROM = {"add": 2, "multiply": 2, "divide": 1}  # how many leading operands
_FIRST_REGISTER = TILE_STRIDE  # the one before holds zeros


class Subprogram:
    """A routine's code. Its registers lie below its callers', so it is the same code for all of them."""

    def __init__(self, routine: Routine) -> None:
        lowering = Lowering(tuple(parameter.data for parameter in routine.parameters), {})
        self.results = [lowering.lower(result) for result in routine.results]
        kept = list(dict.fromkeys(result.step for result in self.results if result.step))
        steps = schedule(lowering.steps, kept)
        self.parameters = list(lowering.inputs.values())
        self.places = {step: _FIRST_REGISTER + at * TILE_STRIDE for at, step in enumerate(self.parameters)}
        self.reads = {operand.step for step in steps for operand in step.operands}
        top = allocate_registers(steps, self.places, _FIRST_REGISTER + len(self.places) * TILE_STRIDE, kept)
        self.code = Code(steps, self.places, top, kept)


class Program(NamedTuple):
    code: Code
    calls: list[Code]  # of routines, once for each call
    reads: frozenset[int]  # positions among the inputs
    copies: dict[int, int]  # the outputs that are an input as it is, and which
    pattern_constants: list[PatternConstant]  # what each pattern's row of constants holds
    notes: tuple[Note, ...]  # by flag bit
    input_notes: tuple[Note, ...]

    @property
    def flag_words(self) -> int:
        return max(-(-len(self.notes) // FLAG_BITS), -(-len(self.input_notes) // FLAG_BITS), 1)

    def notes_for(self, words: Sequence[int]) -> list[Note]:
        """A negative first word is complemented, and means that the flags are those of bad inputs."""
        notes, words = (self.input_notes, [~words[0], *words[1:]]) if words[0] < 0 else (self.notes, words)
        flags, found = sum(word << FLAG_BITS * at for at, word in enumerate(words)), []
        while flags:
            found.append(notes[(flags & -flags).bit_length() - 1])
            flags &= flags - 1
        return found


def _column(position: int) -> int:
    return ~position


def assemble(
    inputs: tuple[str, ...],
    outputs: Sequence[Value | None],
    unwanted: Sequence[Value],
    label: Value,
    checks: Sequence[tuple[Check, Condition]],
    subprograms: dict[Routine, Subprogram],
) -> Program:
    """A program that stores `outputs` and `label`, and flags each check that applies and fails.

    The `unwanted` results are checked for overflow like the others, so that a row's status is the same.
    """
    lowering = Lowering(inputs, subprograms, Subprogram)
    tests = [
        (lowering.lower(check.value), lowering.lower(applies.select(check.unless, 1.0)), check, applies)
        for check, applies in checks
    ]
    stored = [None if value is None else lowering.lower(value) for value in (*outputs, label)]
    results = (*filter(None, stored[:-1]), *map(lowering.lower, unwanted))
    tests += [(operand, ZERO, _FINITE, ALWAYS) for operand in _last_to_overflow(results)]

    places = {
        step: _column(at) for at, step in enumerate((*lowering.inputs.values(), lowering.constants_address))
    }
    effects: list[Step] = []
    for position, operand in enumerate(stored, len(places)):
        if operand is not None:
            step = operand.step
            if step is None or operand != Operand(step) or step in places or step.operation == "start":
                step = Step("copy", (operand,))
            effects.append(step)
            places[step] = _column(position)

    first_flags = len(inputs) + 1 + len(stored)
    other_bits: dict[tuple[Note, Condition], int] = {}
    input_bits: dict[tuple[Note, Condition], int] = {}
    for value, unless, check, applies in tests:
        passes = value.step is None and check.low <= value.offset <= check.high
        if not passes and (unless.step or not unless.offset):
            is_input = check.note.severity >= Severity.BAD_INPUT
            bits = input_bits if is_input else other_bits
            word, bit = divmod(bits.setdefault((check.note, applies), len(bits)), FLAG_BITS)
            effects.append(Step("flag", (value, unless), (check.low, check.high, bit)))
            places[effects[-1]] = _column(first_flags + 2 * word + is_input)

    steps = schedule(lowering.steps, effects)
    called = [step.extra[0].code for step in steps if step.operation == "call"]
    top = allocate_registers(steps, places, max([_FIRST_REGISTER, *(code.registers for code in called)]))
    used = {operand.step for step in steps for operand in step.operands}
    reads = frozenset(position for position, step in enumerate(lowering.inputs.values()) if step in used)
    position_of = {Operand(step): at for at, step in enumerate(lowering.inputs.values())}
    copies = {at: position_of[operand] for at, operand in enumerate(stored[:-1]) if operand in position_of}
    notes = (tuple(note for note, _ in bits) for bits in (other_bits, input_bits))
    return Program(Code(steps, places, top), called, reads, copies, lowering.pattern_constants, *notes)


def _last_to_overflow(results: Iterable[Operand]) -> list[Operand]:
    """The results that need a check. NaN or inf in any other would spread to one of these."""
    results = list(dict.fromkeys(results))
    covered: set[Operand] = set()
    pending = list(results)
    while pending:
        step = pending.pop().step
        if step and step.operation in _SPREADS_FROM:
            fresh = set(step.operands[: _SPREADS_FROM[step.operation]]) - covered
            covered |= fresh
            pending += fresh
    return [operand for operand in results if operand not in covered]
