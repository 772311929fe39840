"""What a parquet or Arrow file would unpack to, from its own records and before any of it is read."""

import mmap
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from natconv_batch.errors import InputError
from natconv_batch.files import limits

_BYTES_OF_A_VALUE = 8
_ARROW_MAGIC_BYTES = 8


def check_parquet(file: IO[bytes]) -> None:
    """Polars unpacks a whole row group at once. A damaged file is left for it to report."""
    from pyarrow import ArrowException, parquet

    try:
        footer = parquet.read_metadata(file)
    except (ArrowException, OSError) as error:
        if "nested" in str(error):
            raise _too_deep() from None
        return
    if any(
        footer.schema.column(at).path.count(".list.") > limits.NESTING for at in range(footer.num_columns)
    ):
        raise _too_deep()
    for group in map(footer.row_group, range(footer.num_row_groups)):
        columns = [group.column(at) for at in range(group.num_columns)]
        size = sum(max(c.total_uncompressed_size, _BYTES_OF_A_VALUE * c.num_values) for c in columns)
        if size > (most := limits.unpacked_bytes(sum(c.total_compressed_size for c in columns))):
            raise limits.unpacks_too_far("a row group", most, "write the file with smaller row groups")


def _too_deep() -> InputError:
    return InputError(f"a column is nested deeper than the limit of {limits.NESTING}; write it flat")


def check_arrow(file: IO[bytes], *, is_stream: bool) -> None:
    """A file is unpacked a batch at a time, and a stream all at once."""
    sizes = []
    with (
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content,
        suppress(struct.error, ValueError),  # damage, which Polars will report
    ):
        for packed, unpacked in _batches(content, 0 if is_stream else _ARROW_MAGIC_BYTES):
            sizes.append((packed, unpacked))
    if is_stream:
        sizes = [(sum(packed for packed, _ in sizes), sum(unpacked for _, unpacked in sizes))]
    for packed, unpacked in sizes:
        if unpacked > (most := limits.unpacked_bytes(packed)):
            raise limits.unpacks_too_far("it", most, "write it as parquet, or as a file of smaller batches")


def _batches(content: Any, at: int) -> Iterator[tuple[int, int]]:
    """The packed and unpacked bytes of each compressed batch. PyArrow would unpack it to tell.

    The field numbers are those of Message.fbs in the Arrow format.
    """

    def number(form: str, position: int | None) -> int:
        return 0 if position is None else int(struct.unpack_from("<" + form, content, position)[0])

    def field(table: int, index: int) -> int | None:
        offsets = table - number("i", table)
        offset = number("H", offsets + 4 + 2 * index) if 4 + 2 * index < number("H", offsets) else 0
        return table + offset if offset else None

    def target(position: int | None) -> int:
        if position is None:
            raise ValueError("a required field is missing")
        return position + number("I", position)

    while (at := content.find(b"\xff\xff\xff\xff", at)) >= 0 and (length := number("I", at + 4)):
        message, body = target(at + 8), at + 8 + length
        kind, packed = number("B", field(message, 1)), number("Q", field(message, 3))
        if kind in (2, 3):  # a dictionary, which holds a batch; a batch
            batch = target(field(message, 2))
            batch = target(field(batch, 1)) if kind == 2 else batch
            if field(batch, 3) is not None:  # it is compressed, and each buffer starts with its full size
                buffers = target(field(batch, 2))
                entries = range(buffers + 4, buffers + 4 + 16 * number("I", buffers), 16)
                starts = (body + number("q", entry) for entry in entries if number("q", entry + 8))
                yield packed, sum(max(number("q", start), 0) for start in starts)
        at = min(body + packed, len(content))
