"""The tables that a folder or a pattern names. Only folders that could hold one are listed."""

import posixpath
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from natconv_batch.files import stores
from natconv_batch.files.read import IPC, PARQUET, WORKBOOKS
from natconv_batch.files.stores import Entry
from natconv_batch.files.system import folded

MANIFEST = "_natconv_manifest.json"  # readers of datasets pass over a leading underscore
PARTITION = re.compile(r"([^=]+)=(.*)")
WILDCARD = re.compile(r"[*?\[]")

_TABLE = re.compile(
    rf"({'|'.join(map(re.escape, (*PARQUET, *IPC, *WORKBOOKS)))}|\.(csv|tsv)(\.(gz|bz2|xz|zst|zip))?)$",
    re.IGNORECASE,
)


def expand(given: str, *, with_results: bool = False) -> tuple[str, list[Entry]]:
    """The folder that a name is rooted in, and its files; `with_results`, those in our output folders too."""
    location = stores.absolute(given)
    if file := stores.entry(location):
        return stores.absolute(posixpath.dirname(location) + "/"), [file]
    steps = location.split("/")
    fixed = len(steps)
    while fixed > 1 and any(map(WILDCARD.search, steps[:fixed])) and not _is_folder("/".join(steps[:fixed])):
        fixed -= 1
    root = stores.absolute("/".join(steps[:fixed]) + "/")
    return root, sorted(set(_matching(root, steps[fixed:], with_results, is_root=True)))


def _is_folder(location: str) -> bool:
    try:
        return Path(location).is_dir()
    except OSError:  # Windows refuses even to ask about a name with a star in it
        return False


def _matching(
    folder: str, pattern: list[str], with_results: bool, *, is_root: bool = False
) -> Iterator[Entry]:
    """A pattern that ends on a folder takes the tables in it."""
    files, folders = stores.children(folder)
    if MANIFEST in files and not (is_root or with_results):  # our own results are not more rows
        return
    is_open_ended = set(pattern) <= {"**"}
    rest = pattern
    while rest[:1] == ["**"]:
        rest = rest[1:]

    def fits(name: str) -> bool:
        return bool(rest) and fnmatchcase(folded(name), folded(rest[0]))

    for name in filter(_is_visible, files):
        if _TABLE.search(name) if is_open_ended else len(rest) == 1 and fits(name):
            yield files[name]
    for name in filter(_is_visible, folders):
        if is_open_ended or rest != pattern:
            yield from _matching(f"{folder}/{name}", pattern, with_results)
        if fits(name):
            yield from _matching(f"{folder}/{name}", rest[1:], with_results)


def _is_visible(name: str) -> bool:
    return not name.startswith((".", "_", "~$")) or bool(PARTITION.fullmatch(name))
