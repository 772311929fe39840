"""A temporary folder that does not outlive the process, however that ends."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from natconv_batch.files.atomic import undoing

# Its input ends when we do, even by a kill. Windows may hold our files a moment longer.
_CLEANER = """
import shutil, sys, time
sys.stdin.buffer.read()
for wait in (0, 2):
    time.sleep(wait)
    shutil.rmtree(sys.argv[1], ignore_errors=True)
"""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with ExitStack() as stack:
        name = tempfile.mkdtemp(prefix="natconv-")

        def remove() -> None:
            shutil.rmtree(name, ignore_errors=True)

        with suppress(OSError):  # where no process may be started, only a kill leaves it behind
            cleaner = subprocess.Popen(
                [sys.executable, "-I", "-S", "-c", _CLEANER, name],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            stack.enter_context(cleaner)
            stack.callback(cleaner.kill)
        stack.callback(remove)
        with undoing(remove):
            yield Path(name)
