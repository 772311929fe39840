"""Run programs over a batch: in row order if it has one lane, and else sorted by lane a block at a time.

Nothing here allocates or keeps state, so any number of threads may be inside at once.
"""

from typing import Any

from natconv_batch.kernels.layout import (
    CALL,
    CONSTANTS,
    FUNCTION,
    LINE,
    NARROW,
    OUT,
    REPEAT_FROM,
    ROUNDS_RUN,
    ROWS_OF_TILE,
    STEP_WORDS,
    STEPS_RUN,
    TILE,
    TILE_STRIDE,
    WIDEN,
    X,
    Y,
    Z,
)
from natconv_batch.kernels.machine import (
    address_of,
    advance,
    bits_of,
    call_operation,
    fence,
    floats_at,
    kernel,
    prefer_widest_vectors,
    prefetch,
    stream_gathered_line,
    stream_line,
    words_at,
)
from natconv_batch.kernels.numbering import classify, find_rows, number_pairs, number_texts, spread_texts
from natconv_batch.kernels.subsets import narrow


@kernel
def run_tile(steps: Any, work: Any, n: int) -> None:
    def operand(offset: int) -> Any:
        return advance(work, offset) if offset >= 0 else floats_at(words_at(address_of(work))[offset])

    running, at, return_to = steps, 0, 0
    steps_run = rounds_run = 0
    while at < running[0] or return_to:
        if at == running[0]:
            running, at, return_to = steps, return_to, 0
            continue
        step = advance(running, STEP_WORDS * (at + 1))
        function, x, constants = step[FUNCTION], operand(step[X]), floats_at(step[CONSTANTS])
        at += 1
        if function == NARROW:
            n = narrow(n, operand(step[OUT]), x, constants)
        elif function == WIDEN:
            n = words_at(address_of(x))[ROWS_OF_TILE]
        elif n and function == CALL:
            running, at, return_to = words_at(words_at(step[OUT])[0]), 0, at
        elif n:
            steps_run += n
            rounds_run += n if step[REPEAT_FROM] else 0
            out, y, z = operand(step[OUT]), operand(step[Y]), operand(step[Z])
            if call_operation(function, n, out, x, y, z, constants):
                at = step[REPEAT_FROM]
    work[STEPS_RUN] += steps_run
    work[ROUNDS_RUN] += rounds_run


@kernel
def point(work: Any, position: int, at: Any) -> None:
    """Say where the next tile's stretch of a column is."""
    words_at(address_of(work))[~position] = address_of(at)


@kernel
def clear_flags(labels: Any, stride: int, n_words: int) -> None:
    """Steps only set bits, and a run that was given up for a larger table leaves its bits behind."""
    for i in range(stride, (2 * n_words + 1) * stride):
        labels[i] = 0.0


@kernel
def number_outcomes(
    n: int, labels: Any, stride: int, n_words: int, tags: Any, table: Any, numbers: Any
) -> bool:
    """By the lane in `tags`, the label, and the flags, which follow the labels at each `stride`.

    A further word of flags makes an entry whose tag is the complement of the one before. If any input
    failed, the other checks mean nothing, and the inputs' flags are reported instead, with the first
    word complemented. The flags are left clear, unless the table fills.
    """
    failed, is_bad = advance(tags, n), advance(tags, 2 * n)
    for i in range(n):
        tags[i] += int(
            labels[i] if (labels[i] >= 0.0) & (labels[i] < 2.0**31) else 0.0
        )  # a failed row's may be NaN
    for word in range(n_words if n_words > 1 else 0):
        input_flags = advance(labels, (2 * word + 2) * stride)
        for i in range(n):
            is_bad[i] = bits_of(input_flags[i]) | (is_bad[i] if word else 0)
    for word in range(n_words):
        flags, input_flags = (
            advance(labels, (2 * word + 1) * stride),
            advance(labels, (2 * word + 2) * stride),
        )
        for i in range(n):
            bad_inputs, others = bits_of(input_flags[i]), bits_of(flags[i])
            failed[i] = (
                bad_inputs ^ (0 if word else -1) if bad_inputs | (is_bad[i] if n_words > 1 else 0) else others
            )
            flags[i] = input_flags[i] = 0.0
        for i in range(n if word else 0):
            tags[i] = -1 - numbers[i]
        if not number_pairs(n, tags, failed, table, numbers):
            return False
    return True


def run_in_order(
    rows: int,
    patterns: Any,
    constants_of: Any,
    steps: Any,
    tile: int,
    n_inputs: int,
    inputs: Any,
    n_outputs: int,
    outputs: Any,
    n_flag_words: int,
    work: Any,
    tiles: Any,
    scratch: Any,
    table: Any,
    outcomes: Any,
) -> int:
    """Run one program straight from the inputs to the outputs. Returns 0 if the table fills.

    A program's columns are its inputs, the patterns' constants, its outputs, the labels (the text results,
    as one number) and two sets of flags for each word. `tiles` has room for all but the inputs. A column
    whose address is 0 is not in use, and nor are the constants if the input after the last is.
    """
    prefer_widest_vectors()
    for at in range(n_outputs + 2 + 2 * n_flag_words):
        point(work, n_inputs + at, advance(tiles, at * TILE_STRIDE))
    labels = advance(tiles, (n_outputs + 1) * TILE_STRIDE)
    clear_flags(labels, TILE_STRIDE, n_flag_words)
    start = 0
    while start < rows:  # `range` could raise, which stored code cannot
        n = min(tile, rows - start)
        for at in range(n_inputs):
            if inputs[at]:
                point(work, at, advance(floats_at(inputs[at]), start))
                for ahead in range(start + tile, start + 2 * tile, LINE):
                    prefetch(advance(floats_at(inputs[at]), ahead))
        for i in range(n if inputs[n_inputs] else 0):
            tiles[i] = constants_of[patterns[start + i]]
        run_tile(steps, work, n)
        for at in range(n_outputs):
            target, results = advance(floats_at(outputs[at]), start), advance(tiles, (at + 1) * TILE_STRIDE)
            for first in range(0, n if outputs[at] else 0, LINE):
                stream_line(advance(target, first), advance(results, first))
        for i in range(n):
            scratch[i] = 0
        if not number_outcomes(
            n, labels, TILE_STRIDE, n_flag_words, scratch, table, advance(outcomes, start)
        ):
            return 0
        start += tile
    fence()
    return 1


@kernel
def sort_by_lane(n: int, patterns: Any, lane_of: Any, n_lanes: int, ends: Any, place: Any) -> None:
    """A counting sort: row i goes to `place[i]`, and each lane's rows stop at `ends[lane]`."""
    for lane in range(n_lanes):
        ends[lane] = 0
    for i in range(n):
        ends[lane_of[patterns[i]]] += 1
    total = 0
    for lane in range(n_lanes):
        ends[lane], total = total, total + ends[lane]
    for i in range(n):
        lane = lane_of[patterns[i]]
        place[i] = ends[lane]
        ends[lane] += 1


@kernel
def stage(n: int, source: Any, place: Any, staged: Any) -> None:
    whole_lines = n - n % LINE
    for first in range(0, whole_lines, LINE):
        prefetch(advance(source, first + 32 * LINE))
        for i in range(first, first + LINE):
            staged[place[i]] = source[i]
    for i in range(whole_lines, n):
        staged[place[i]] = source[i]


def run_by_lane(
    rows: int,
    patterns: Any,
    constants_of: Any,
    lane_of: Any,
    n_lanes: int,
    programs: Any,
    block: int,
    n_inputs: int,
    inputs: Any,
    n_outputs: int,
    outputs: Any,
    n_flag_words: int,
    work: Any,
    blocks: Any,
    place: Any,
    scratch: Any,
    table: Any,
    outcomes: Any,
) -> int:
    """As `run_in_order`, with a program for each lane. `blocks` has room for a block of every column."""
    prefer_widest_vectors()
    n_columns, stride = n_inputs + n_outputs + 2 + 2 * n_flag_words, block + LINE
    constants, labels = (
        advance(blocks, n_inputs * stride),
        advance(blocks, (n_inputs + 1 + n_outputs) * stride),
    )
    clear_flags(labels, stride, n_flag_words)
    tags, numbers, ends = scratch, advance(scratch, 3 * block), advance(scratch, 4 * block)

    start = 0
    while start < rows:
        n, patterns_here = min(block, rows - start), advance(patterns, start)
        sort_by_lane(n, patterns_here, lane_of, n_lanes, ends, place)
        for at in range(n_inputs):
            if inputs[at]:
                stage(n, advance(floats_at(inputs[at]), start), place, advance(blocks, at * stride))
        for i in range(n if inputs[n_inputs] else 0):
            constants[place[i]] = constants_of[patterns_here[i]]

        first = 0
        for lane in range(n_lanes):
            steps, end = words_at(programs[lane]), ends[lane]
            for tile in range(first, end, TILE):
                for at in range(n_columns):
                    point(work, at, advance(blocks, at * stride + tile))
                run_tile(steps, work, min(TILE, end - tile))
            for i in range(first, end):
                tags[i] = lane << 32
            first = end

        if not number_outcomes(n, labels, stride, n_flag_words, tags, table, numbers):
            return 0
        for i in range(n):
            outcomes[start + i] = numbers[place[i]]
        for at in range(n_outputs):
            target, results = (
                advance(floats_at(outputs[at]), start),
                advance(blocks, (n_inputs + 1 + at) * stride),
            )
            for first in range(0, n if outputs[at] else 0, LINE):
                stream_gathered_line(advance(target, first), results, advance(place, first))
        start += block
    fence()
    return 1


ENTRIES = {
    entry.__name__: entry
    for entry in (number_texts, find_rows, spread_texts, classify, run_in_order, run_by_lane)
}
