"""An xlsx file's parts. fastexcel tells nothing of formats, merges or formulas, so it is not used here."""

import posixpath
import zipfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from xml.etree import ElementTree

import polars as pl

from natconv_batch.errors import InputError
from natconv_batch.files import limits
from natconv_batch.files.workbook.allowance import Allowance
from natconv_batch.files.workbook.extents import refuse_entities
from natconv_batch.files.workbook.markup import Tags
from natconv_batch.files.workbook.sheet import CELLS, Sheet
from natconv_batch.files.workbook.stretches import sheet_stretches, stretches
from natconv_batch.files.workbook.styles import is_true, read_styles
from natconv_batch.files.workbook.xlsx_cells import Shared
from natconv_batch.files.workbook.xlsx_sheet import Stretch, joined, read_stretch

_STRETCH_BYTES = 1 << 22
_START_BYTES = 1 << 17
_START_ROWS = limits.ROWS_ABOVE_HEADER + 20
_MOST_THREADS = 4


class XlsxBook:
    remarks: Sequence[str] = ()

    def __init__(self, archive: zipfile.ZipFile, main_part: str, allowance: Allowance) -> None:
        self._allowance = allowance
        self._archive, self._members = archive, _members(archive)
        book = _tree(archive, self._members[main_part])
        links = _links(archive, main_part)
        self._parts, self._hidden = {}, set()
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            name = sheet.get("name", "")
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            self._parts[name] = links.get(link, ("", ""))
            if sheet.get("state", "visible") != "visible":
                self._hidden.add(name)
        self.names = list(self._parts)

        options = {
            key: value
            for element in ("workbookPr", "calcPr")
            for found in book.iterfind("{*}" + element)
            for key, value in found.items()
        }
        is_put_off = is_true(options.get("fullCalcOnLoad")) or not is_true(options.get("calcOnSave", "1"))
        parts = dict(links.values())
        styles = self._members.get(parts.get("styles", "xl/styles.xml"))
        self._shared = Shared(
            self._strings(self._members.get(parts.get("sharedStrings", "xl/sharedstrings.xml"))),
            read_styles(
                _tree(archive, styles) if styles else ElementTree.Element("none"),
                counts_from_1904=is_true(options.get("date1904")),
            ),
            # A library puts the calculation off. A program that has done it leaves a chain.
            zero_is_placeholder=is_put_off and "calcChain" not in parts,
            allowance=allowance,
        )

    def _strings(self, member: str | None) -> pl.DataFrame:
        found = [pl.DataFrame(schema={"text": pl.String, "struck": pl.Boolean})]
        if member and self._archive.getinfo(member).file_size:
            with self._archive.open(member) as xml:
                for tags in map(Tags, stretches(xml, b"si", _STRETCH_BYTES)):
                    found.append(tags.strings(tags.named("si")))
                    self._allowance.require_cells(sum(map(len, found)))
        text = pl.col("text").fill_null("")
        return pl.concat(found, rechunk=True).with_columns(text, bytes=text.str.len_bytes().cast(pl.Int64))

    def is_visible(self, name: str) -> bool:
        return name not in self._hidden

    def sheet(self, name: str, *, start_only: bool = False) -> Sheet:
        kind, part = self._parts[name]
        if kind != "worksheet":  # a chart or a macro
            return Sheet(CELLS.to_frame())
        read = partial(read_stretch, shared=self._shared)
        if part not in self._members:
            raise ValueError(f'the sheet "{name}" is missing from it')
        found: list[Stretch] = []
        cells = rows = text = 0
        with self._archive.open(self._members[part]) as xml:
            pieces = sheet_stretches(xml, _START_BYTES if start_only else _STRETCH_BYTES)
            for stretch in map(read, pieces) if start_only else _in_parallel(read, pieces):
                found.append(stretch)
                cells += max(stretch.cells.height, len(stretch.rows)) + len(stretch.merges)
                text += self._allowance.require_text(stretch.cells["text"])
                self._allowance.require_cells(cells)
                self._allowance.require_unpacked(text)
                if start_only and (rows := rows + stretch.cells["owner"].n_unique()) > _START_ROWS:
                    break
        return joined(found, self._shared)


def _in_parallel(read: Callable[[bytes], Stretch], pieces: Iterable[bytes]) -> Iterator[Stretch]:
    """In order. Unlike `Executor.map`, it unpacks only a little ahead of the reading."""
    threads = min(pl.thread_pool_size(), _MOST_THREADS)
    pending: deque[Future[Stretch]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for piece in pieces:
            pending.append(pool.submit(read, piece))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)


def main_part(archive: zipfile.ZipFile) -> str | None:
    """None if this is not xlsx."""
    part = dict(_links(archive, "").values()).get("officeDocument", "xl/workbook.xml")
    return part if part.endswith(".xml") and "workbook" in part and part in _members(archive) else None


class _WithoutEntities(ElementTree.TreeBuilder):
    doctype = staticmethod(refuse_entities)


def _tree(archive: zipfile.ZipFile, member: str) -> ElementTree.Element:
    """One of the small parts, whole."""
    with archive.open(member) as part:
        xml = part.read(limits.INDEX_BYTES + 1)
    if len(xml) > limits.INDEX_BYTES or xml.count(b"<") > limits.INDEX_TAGS:
        raise InputError(f"its part {member} is larger than the limit; copy the list to a new workbook")
    return ElementTree.fromstring(xml, ElementTree.XMLParser(target=_WithoutEntities()))


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    """Writers differ in case and in slashes."""
    return {name.replace("\\", "/").lower(): name for name in archive.namelist()}


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """By its id, the kind and the path of each part that this one refers to."""
    folder, name = posixpath.split(part)
    member = _members(archive).get(posixpath.join(folder, "_rels", f"{name}.rels"))
    links = {}
    for link in _tree(archive, member) if member else ():
        target = link.get("Target", "").replace("\\", "/").lower()
        start = "/" if target.startswith("xl/") else f"/{folder}"
        path = posixpath.normpath(posixpath.join(start, target)).lstrip("/")
        links[link.get("Id", "")] = posixpath.basename(link.get("Type", "")), path
    return links
