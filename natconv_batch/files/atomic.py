"""Write a file so that it appears whole or not at all, and leave nothing else behind."""

import errno
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_undoings: list[Callable[[], object]] = []


def remove_unfinished() -> None:
    """For a process that is about to end without unwinding."""
    for undo in _undoings[::-1]:
        with suppress(OSError):
            undo()


@contextmanager
def undoing(undo: Callable[[], object]) -> Iterator[None]:
    """Call `undo` if the block fails, or if the process is interrupted within it."""
    _undoings.append(undo)
    try:
        yield
    except BaseException:
        with suppress(OSError):
            undo()
        raise
    finally:
        _undoings.remove(undo)


@contextmanager
def replacing(target: Path) -> Iterator[IO[bytes]]:
    """A file that takes the target's place, once it is on the disk, if the block ends well.

    On Linux it has no name until then, so even a kill leaves nothing behind.
    """
    target = target.resolve()
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
    nameless = _nameless(target.parent)
    file = nameless or partial.open("x+b")

    def discard() -> None:
        with suppress(OSError):
            file.raw.close()  # type: ignore[attr-defined]  # Windows deletes no file that is open
        partial.unlink(missing_ok=True)

    with undoing(discard if os.name == "nt" else lambda: partial.unlink(missing_ok=True)):
        with file:
            yield file
            file.flush()
            _sync(file)
            if nameless:
                # Any directory descriptor makes Python use linkat, which follows the /proc link.
                os.link(f"/proc/self/fd/{file.fileno()}", partial, src_dir_fd=file.fileno())
        with suppress(OSError):  # there is no target yet, or a share refuses
            shutil.copymode(target, partial)
        partial.replace(target)


def _sync(file: IO[bytes]) -> None:
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # a file system that has no such thing
            raise


def _nameless(folder: Path) -> IO[bytes] | None:
    if hasattr(os, "O_TMPFILE") and Path("/proc/self/fd").is_dir():
        with suppress(OSError):  # not every file system has it
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "r+b")
    return None
