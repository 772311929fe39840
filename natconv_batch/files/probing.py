"""Look into a text file at intervals, for what would make Polars' reader exhaust memory."""

import io
from typing import IO

from natconv_batch.errors import InputError
from natconv_batch.files import limits

_STEP = limits.LINE_CHARACTERS // 2  # so that any line over the limit covers a whole step
_SAMPLE = 4096
_WIDE = 100  # columns; with more, even one step of blank lines is too many to miss


def has_overlong_row(file: IO[bytes], separator: bytes, width: int) -> bool:
    """Whether some long stretch is not made of rows. Only a full reading can tell what it is.

    Raises:
        InputError: Its lines are so much shorter than its header that the empty cells would not fit.
    """

    def holds_rows(text: bytes) -> bool:
        return b"\n" in text and (width == 1 or separator in text)

    size, lines, is_suspect = file.seek(0, io.SEEK_END), 0.0, False
    for start in range(0, size, _STEP):
        file.seek(start)
        text, stretch = file.read(_STEP if width > _WIDE else _SAMPLE), min(_STEP, size - start)
        if not holds_rows(text) or text.count(b"\n") * width > len(text):
            text += file.read(stretch - len(text))
        is_suspect |= stretch == _STEP and not holds_rows(text)
        lines += text.count(b"\n") * stretch / len(text)
    if lines * width > (most := max(limits.SPANNED_CELLS, 4 * size)):
        raise InputError(
            f"its {width:,} columns and {lines:,.0f} lines, most of them short or blank, make more than "
            f"the limit of {most:,} cells; delete the blank lines and the unused columns"
        )
    return is_suspect
