"""The calls into the driver kernels: memory for them to work in, and their results as arrays.

ctypes releases the GIL for the length of each call.
"""

import ctypes
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from natconv_batch.engine.assignment import Lanes
from natconv_batch.engine.planner import Outcome
from natconv_batch.kernels import native
from natconv_batch.kernels.layout import (
    BLOCK,
    LINE,
    LONG_BLOCK,
    MOST_TEXTS,
    ROUNDS_RUN,
    SHORT_TILE,
    SIGNATURES,
    SLOTS_PER_ENTRY,
    STEPS_RUN,
    TABLE_HEADER,
    TEXT_SLOTS,
    TEXT_WORDS,
    TILE,
    TILE_STRIDE,
)

WORTH_POOLING = 1 << 16  # rows; below this, importing pyarrow costs more than it saves
_FEW_LANES = 4
_SMALL_TABLE, _LARGE_TABLE = 256, 4096  # entries to start with; powers of two

# While it is a Counter, it adds up the steps and the rounds of searches that are run, over all rows.
counts: Counter[str] | None = None

Numbered = tuple[NDArray[np.uint32], NDArray[np.int64]]  # each row's number; each number's two words


@cache
def _entry(name: str) -> Callable[..., int]:
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * len(SIGNATURES[name]))
    return prototype(native.addresses("driver")[name])


def empty_columns(columns: int, rows: int) -> NDArray[np.float64]:
    """Uninitialised result columns, each a whole number of cache lines."""
    stride = -(-rows // LINE) * LINE
    if rows < WORTH_POOLING:
        memory = np.empty(columns * stride + LINE)
    else:
        # Fresh pages cost the system as much to zero as the physics costs us. Arrow's pool reuses them.
        import pyarrow

        memory = np.frombuffer(pyarrow.allocate_buffer(8 * (columns * stride + LINE)))
    return _aligned(memory)[: columns * stride].reshape(columns, stride)[:, :rows]


def _address(array: NDArray[np.generic]) -> int:
    return array.__array_interface__["data"][0]  # type: ignore[no-any-return]


def _aligned(memory: NDArray[np.float64]) -> NDArray[np.float64]:
    return memory[-_address(memory) // 8 % LINE :]


def _words(values: Sequence[object]) -> NDArray[np.int64]:
    return np.array(values, np.int64)


def _numbering(name: str, rows: int, is_varied: bool, *arguments: int | NDArray[np.generic]) -> Numbered:
    """Call a kernel that numbers its rows, with a larger table each time that it runs out."""
    numbers = empty_columns(1, (rows + 1) // 2)[0].view(np.uint32)[:rows]
    raw = [argument if isinstance(argument, int) else _address(argument) for argument in arguments]
    capacity = _LARGE_TABLE if rows > 8 * BLOCK or is_varied else _SMALL_TABLE
    if is_varied and rows > _LARGE_TABLE:  # to run out would cost a whole block's work
        capacity *= 16
    while True:
        table = np.zeros(TABLE_HEADER + (2 + SLOTS_PER_ENTRY) * capacity, np.int64)
        table[1] = capacity
        if _entry(name)(rows, *raw, _address(table), _address(numbers)):
            return numbers, table[TABLE_HEADER : TABLE_HEADER + 2 * table[0]].reshape(-1, 2)
        capacity *= 16


def number_texts(
    rows: int, views: int, filled: int, texts: list[int]
) -> tuple[NDArray[np.uint8], list[int]] | None:
    """Each row's number, and a row for each number. See the kernel of this name."""
    codes, buffers = np.empty(rows, np.uint8), _words(texts or [0])
    entries = np.zeros(TEXT_WORDS * MOST_TEXTS + TEXT_SLOTS, np.int64)
    count = _entry("number_texts")(rows, views, filled, _address(buffers), _address(entries), _address(codes))
    return (codes, entries[: TEXT_WORDS * count : TEXT_WORDS].tolist()) if count else None


def find_rows(numbers: NDArray[np.uint32], is_wanted: NDArray[np.bool_]) -> NDArray[np.uint32]:
    """`np.flatnonzero(is_wanted[numbers])`, in a quarter of the time."""
    found = np.empty(len(numbers), np.uint32)
    return found[: _entry("find_rows")(len(numbers), _address(numbers), _address(is_wanted), _address(found))]


def spread_texts(
    numbers: NDArray[np.uint32], views: int, is_filled: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], NDArray[np.uint8]]:
    """Each row's string view and its bit, from those of its number. See the kernel of this name."""
    n_bytes = -(-len(numbers) // 8)
    spread, filled = empty_columns(1, 16 * n_bytes)[0], np.empty(n_bytes, np.uint8)
    _entry("spread_texts")(
        len(numbers), _address(numbers), views, _address(is_filled), _address(spread), _address(filled)
    )
    return spread, filled


def classify(rows: int, choices: list[tuple[int, int]], masks: list[tuple[int, int]]) -> Numbered:
    """Number rows by pattern. See the kernel of this name."""
    scratch = np.empty(2 * BLOCK, np.int64)
    is_varied = len(masks) > 4
    return _numbering(
        "classify", rows, is_varied, len(choices), _words(choices), len(masks), _words(masks), scratch
    )


def run_programs(
    patterns: NDArray[np.uint32],
    lanes: Lanes,
    inputs: list[int],
    outputs: list[NDArray[np.float64] | None],
) -> tuple[NDArray[np.uint32], list[Outcome]]:
    """Fill `outputs` from the columns at the addresses `inputs`, and number the rows by their outcome."""
    plans = lanes.plans
    programs = [plan.program for plan in plans]
    reads = frozenset().union(*(program.reads for program in programs))
    n_words = max(program.flag_words for program in programs)
    n_columns = len(inputs) + len(outputs) + 2 + 2 * n_words
    registers = max(program.code.registers for program in programs)
    block = min(LONG_BLOCK, -(-len(patterns) // BLOCK) * BLOCK) if len(plans) > _FEW_LANES else BLOCK
    stride = block + LINE if len(plans) > 1 else TILE_STRIDE
    addresses = -(-n_columns // LINE) * LINE  # of the columns, which lie before the first register
    memory = _aligned(np.empty(addresses + registers + n_columns * stride + LINE))
    work, columns = memory[addresses:], memory[addresses + registers :]
    work[:TILE_STRIDE] = 0  # constants are read as 0 × (the first register) + offset

    columns_given = (
        len(inputs),
        _words([*(address if at in reads else 0 for at, address in enumerate(inputs)), lanes.has_constants]),
        len(outputs),
        _words([0 if output is None else _address(output) for output in outputs]),
        n_words,
        work,
        columns,
    )
    scratch = np.empty(4 * block + len(programs), np.int64)
    code = [int(program.code.entry[0]) for program in programs]
    given = len(patterns), len(lanes.of_pattern) > 64, patterns, lanes.constants_of_pattern
    if len(plans) == 1:
        # Fused loops cost little to start, and short tiles let their arithmetic hide the traffic to memory.
        tile = SHORT_TILE if programs[0].code.is_fused and programs[0].code.is_straight else TILE
        outcome_of_row, entries = _numbering("run_in_order", *given, code[0], tile, *columns_given, scratch)
    else:
        sorting = lanes.of_pattern, len(programs), _words(code), block
        place = np.zeros(block, np.uint16)
        outcome_of_row, entries = _numbering("run_by_lane", *given, *sorting, *columns_given, place, scratch)
    if counts is not None:
        counts.update(steps=int(work[STEPS_RUN]), rounds=int(work[ROUNDS_RUN]))
    found: list[tuple[int, ...]] = []
    for tag, word in entries.tolist():
        found.append((tag, word) if tag >= 0 else (*found[~tag], word))
    return outcome_of_row, [plans[tag >> 32].outcome(tag & 0xFFFFFFFF, flags) for tag, *flags in found]


def run_around_rare_rows(
    patterns: NDArray[np.uint32],
    lanes: Lanes,
    common: int,
    inputs: list[int],
    outputs: list[NDArray[np.float64] | None],
) -> tuple[NDArray[np.uint32], list[Outcome]]:
    """Run every row in order as if it were of the common lane, then do the others again, properly."""
    outcome_of_row, outcomes = run_programs(patterns, lanes.only(common), inputs, outputs)
    rows = find_rows(patterns, lanes.of_pattern != common)
    column = ctypes.c_double * len(patterns)
    gathered = [np.ctypeslib.as_array(column.from_address(address)).take(rows) for address in inputs]
    redone = empty_columns(len(outputs), len(rows))
    wanted = [None if output is None else again for output, again in zip(outputs, redone, strict=True)]
    rare_outcome_of_row, rare_outcomes = run_programs(
        patterns[rows], lanes, list(map(_address, gathered)), wanted
    )
    for output, again in zip(outputs, redone, strict=True):
        if output is not None:
            output[rows] = again
    outcome_of_row[rows] = len(outcomes) + rare_outcome_of_row
    return outcome_of_row, outcomes + rare_outcomes
