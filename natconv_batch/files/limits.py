"""Sizes beyond any real table. A file past one is refused before it can exhaust memory.

Some limits grow with the file: a large file may need much memory, but a small one may not.
"""

from natconv_batch.errors import InputError

COLUMNS = 2_000
ROWS_ABOVE_HEADER = 100
LINE_CHARACTERS = 1 << 20  # and so of a cell, in a sheet too
NESTING = 32
CONFIG_BYTES = 4 << 20
SPANNED_CELLS = 50_000_000  # in the rectangle from the first cell to the farthest
ROW_MARKUP_BYTES = 16 << 20
INDEX_BYTES, INDEX_TAGS = 64 << 20, 2_000_000  # of a workbook's styles, or its list of sheets

_UNPACKING_RATIO = 100  # real lists reach about 30
_LEAST_BYTES = 1 << 30
_LEAST_WORKBOOK_BYTES, _MOST_WORKBOOK_BYTES = 256 << 20, 2 << 30
_LEAST_CELLS, _CELLS_PER_BYTE = 10_000_000, 2  # a real cell takes over 2 bytes of a workbook


def unpacked_bytes(packed: int) -> int:
    """How much this many bytes of a text, parquet or Arrow file may unpack to."""
    return max(_LEAST_BYTES, _UNPACKING_RATIO * packed)


def workbook_bytes(packed: int) -> int:
    return min(max(_LEAST_WORKBOOK_BYTES, _UNPACKING_RATIO * packed), _MOST_WORKBOOK_BYTES)


def sheet_cells(packed: int) -> int:
    """How many cells a sheet may have, in a workbook of this many bytes."""
    return min(max(_LEAST_CELLS, _CELLS_PER_BYTE * packed), SPANNED_CELLS)


def unpacks_too_far(what: str, most: int, fix: str) -> InputError:
    return InputError(
        f"{what} unpacks to more than {most >> 20:,} MiB, the limit for a file of its size; {fix}"
    )


def cell_too_long() -> InputError:
    return InputError(
        f"a cell is longer than the limit of {LINE_CHARACTERS:,} characters; shorten it, "
        "or look for a quotation mark that is not closed"
    )
