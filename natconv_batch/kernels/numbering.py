"""Give rows a number for each distinct thing that they hold: their patterns, and later their outcomes."""

from typing import Any

from natconv_batch.kernels.layout import (
    BLOCK,
    MOST_TEXTS,
    SLOTS_PER_ENTRY,
    TABLE_HEADER,
    TEXT_SLOTS,
    TEXT_WORDS,
)
from natconv_batch.kernels.machine import address_of, advance, bytes_at, fence, kernel, stream_pair, words_at

_ODD_A = 0x2545F4914F6CDD1D
_ODD_B = 0x5851F42D4C957F2D


@kernel
def number_pairs(n: int, first: Any, second: Any, table: Any, numbers: Any) -> bool:
    """Give each distinct pair of words a number, in order of appearance. False if the table fills."""
    size, capacity = table[0], table[1]
    pairs = advance(table, TABLE_HEADER)
    slots, mask = advance(pairs, 2 * capacity), SLOTS_PER_ENTRY * capacity - 1
    shift = 64
    while mask >> (64 - shift):
        shift -= 1
    differences = number = 0
    for i in range(n):  # often none, which is far cheaper to find out than to look each row up
        differences |= (first[i] ^ first[0]) | (second[i] ^ second[0])
    for i in range(n if differences else 1):
        a, b = first[i], second[i]
        slot = (a * _ODD_A + b * _ODD_B) >> shift & mask  # the top bits depend on all the others
        while True:
            number = slots[slot] - 1
            if number < 0:
                if size == capacity:
                    return False
                number, size = size, size + 1
                slots[slot], pairs[2 * number], pairs[2 * number + 1] = size, a, b
            if (pairs[2 * number] == a) & (pairs[2 * number + 1] == b):
                break
            slot = (slot + 1) & mask
        numbers[i] = number
    for i in range(0 if differences else n):
        numbers[i] = number
    table[0] = size
    return True


@kernel
def spread_bitmap(n: int, bitmap: Any, bit: int, words: Any) -> None:
    """Set `bit` in the word of each row whose bit in the bitmap is set."""
    for first in range(0, n, 64):
        rows, cells = min(64, n - first), 0
        for byte in range((rows + 7) // 8):
            cells |= bitmap[first // 8 + byte] << 8 * byte
        for i in range(rows):
            words[first + i] |= bit if cells >> i & 1 else 0


@kernel
def _by_one_name(rows: int, codes: Any, meanings: Any, scratch: Any, table: Any, patterns: Any) -> bool:
    """With nothing else to tell rows apart, each code is numbered once and not each row."""
    is_seen, number_of, zero = scratch, advance(scratch, 256), advance(scratch, 512)
    for code in range(257):
        is_seen[code] = zero[code] = 0
    for i in range(rows):
        is_seen[codes[i]] = 1
    for code in range(256):
        if is_seen[code] and not number_pairs(
            1, advance(meanings, code), zero, table, advance(number_of, code)
        ):
            return False
    for i in range(rows):
        patterns[i] = number_of[codes[i]]
    return True


def number_texts(rows: int, views: Any, filled: Any, texts: Any, entries: Any, codes: Any) -> int:
    """Number the cells of an Arrow column of string views, and return how many differ.

    `filled` is its bitmap, if it has gaps. Each entry gets a row that has its text, the text's length,
    and its bytes as four words. Returns 0 if there are too many texts, or one is too long for that.
    """
    slots, count = advance(entries, TEXT_WORDS * MOST_TEXTS), 0
    for i in range(rows):
        length, tail = views[2 * i] & 0xFFFFFFFF, views[2 * i + 1]
        if address_of(filled) and not filled[i >> 3] >> (i & 7) & 1:
            length, a, b, c, d = -1, 0, 0, 0, 0
        elif length > 32:
            return 0
        else:
            # A short text lies in its view. By masks, because a branch on it could not be predicted.
            is_long = (12 - length) >> 63
            elsewhere = texts[tail & 0xFFFFFFFF & is_long] + (tail >> 32)
            start = elsewhere & is_long | (address_of(views) + 16 * i) & ~is_long
            last = (length - 16 & is_long) + 8
            a, b = words_at(start)[0], words_at(start + min(8, last))[0]
            c, d = words_at(start + min(16, last))[0], words_at(start + last)[0]
        slot = ((a + length) * _ODD_A + (b ^ d << 1) * _ODD_B + c) * _ODD_A >> 52 & TEXT_SLOTS - 1
        while True:
            if not slots[slot]:
                if count == MOST_TEXTS:
                    return 0
                new = advance(entries, TEXT_WORDS * count)
                new[0], new[1], new[2], new[3], new[4], new[5] = i, length, a, b, c, d
                slots[slot] = count = count + 1
            entry = advance(entries, TEXT_WORDS * (slots[slot] - 1))
            if (entry[1] == length) & (entry[2] == a) & (entry[3] == b) & (entry[4] == c) & (entry[5] == d):
                break
            slot = (slot + 1) & TEXT_SLOTS - 1
        codes[i] = slots[slot] - 1
    return count


def find_rows(rows: int, numbers: Any, is_wanted: Any, found: Any) -> int:
    """List the rows whose number is wanted, and return how many there are."""
    count = 0
    for i in range(rows):
        found[count] = i
        count += is_wanted[numbers[i]]
    return count


def spread_texts(rows: int, numbers: Any, texts: Any, is_filled: Any, views: Any, filled: Any) -> int:
    """Give each row the Arrow string view of its number, and its bit in `filled`.

    `views` starts a cache line, and has room for a multiple of 8 rows.
    """
    for byte in range((rows + 7) >> 3):
        bits = 0
        for i in range(8):
            number = numbers[min(8 * byte + i, rows - 1)]
            stream_pair(advance(views, 2 * (8 * byte + i)), advance(texts, 2 * number))
            bits |= is_filled[number] << i
        filled[byte] = bits
    fence()
    return 0


def classify(
    rows: int, n_choices: int, choices: Any, n_masks: int, masks: Any, scratch: Any, table: Any, patterns: Any
) -> int:
    """Number the rows by their names and by which cells they fill. Returns 0 if the table fills.

    `choices` holds, for each name column, the address of its codes and that of the bits that each
    code stands for. `masks` holds, for each column with gaps, its bitmap's address and its bit.
    """
    if n_choices == 1 and n_masks == 0:
        return int(_by_one_name(rows, bytes_at(choices[0]), words_at(choices[1]), scratch, table, patterns))
    chosen, filled = scratch, advance(scratch, BLOCK)
    for start in range(0, rows, BLOCK):
        n = min(BLOCK, rows - start)
        for i in range(n):
            chosen[i] = filled[i] = 0
        for at in range(n_choices):
            codes, meanings = advance(bytes_at(choices[2 * at]), start), words_at(choices[2 * at + 1])
            for i in range(n):
                chosen[i] |= meanings[codes[i]]
        for at in range(n_masks):
            spread_bitmap(n, advance(bytes_at(masks[2 * at]), start // 8), 1 << masks[2 * at + 1], filled)
        if not number_pairs(n, chosen, filled, table, advance(patterns, start)):
            return 0
    return 1
