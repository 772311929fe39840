"""How far the sheets of an ods, xls or xlsb file reach, found without holding their cells.

fastexcel fills the whole rectangle that a sheet spans, and for ods and xls does so for all sheets at once.
"""

import io
import struct
import zipfile
from typing import IO
from xml.parsers import expat

from natconv_batch.files import limits
from natconv_batch.files.workbook.allowance import Allowance

# Record types, from [MS-XLS] and [MS-XLSB].
_XLS_START, _XLS_SEVERAL_NUMBERS = 0x809, 0xBD
_XLS_CELLS = {0x6, _XLS_SEVERAL_NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}
_XLSB_ROW, _XLSB_CELLS = 0, range(2, 12)
_ODS_CELLS = ("table:table-cell", "table:covered-table-cell")


class _Extents:
    def __init__(self, allowance: Allowance) -> None:
        self._allowance = allowance
        self._earlier = self._height = self._width = 0

    def next_sheet(self) -> None:
        self._earlier += self._height * self._width
        self._height = self._width = 0

    def reach(self, height: int, width: int) -> None:
        if height > self._height or width > self._width:
            self._height, self._width = max(height, self._height), max(width, self._width)
            self._allowance.require_cells(self._earlier + self._height * self._width)


def check_xls(content: bytes, allowance: Allowance) -> None:
    import olefile

    try:
        with olefile.OleFileIO(io.BytesIO(content)) as container:
            streams = [container.openstream(n).read() for n in ("Workbook", "Book") if container.exists(n)]
    except OSError as error:
        raise ValueError(error) from None
    extents = _Extents(allowance)
    for records in streams:
        at = 0
        while at + 8 <= len(records):
            kind, size, row, column = struct.unpack_from("<4H", records, at)
            if kind == _XLS_START:
                extents.next_sheet()
            elif kind in _XLS_CELLS:
                extents.reach(row + 1, column + ((size - 6) // 6 if kind == _XLS_SEVERAL_NUMBERS else 1))
            at += 4 + size


def check_zipped(archive: zipfile.ZipFile, allowance: Allowance) -> None:
    for name in archive.namelist():
        if name == "content.xml":
            with archive.open(name) as xml:
                _OdsScan(allowance).run(xml)
        elif "worksheets/" in name.lower() and name.lower().endswith(".bin"):
            _check_xlsb_sheet(archive.read(name), _Extents(allowance))


def _check_xlsb_sheet(records: bytes, extents: _Extents) -> None:
    at = row = 0
    while at < len(records):
        kind, at = _seven_bit_number(records, at)
        size, at = _seven_bit_number(records, at)
        if kind == _XLSB_ROW:
            row = int.from_bytes(records[at : at + 4], "little")
        elif kind in _XLSB_CELLS:
            extents.reach(row + 1, int.from_bytes(records[at : at + 4], "little") + 1)
        at += size


def _seven_bit_number(records: bytes, at: int) -> tuple[int, int]:
    """The number, and the position after it. A byte's top bit says that another follows."""
    number = 0
    for place, byte in enumerate(records[at : at + 4]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    raise ValueError("a sheet is cut short")


class _OdsScan:
    """In ods a row, a cell and a space can each be repeated any number of times by one attribute."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance, self._extents = allowance, _Extents(allowance)
        self._height = self._width = self._text_of_cell = self._text_of_all = 0
        self._row_repeats = self._cell_repeats = 1

    def run(self, xml: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = lambda text: self._add_text(0 if text.isspace() else len(text))
        parser.EntityDeclHandler = refuse_entities
        while chunk := xml.read(limits.ROW_MARKUP_BYTES):
            parser.Parse(chunk)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _ODS_CELLS:
            self._cell_repeats = _count(attributes, "table:number-columns-repeated")
            self._width += self._cell_repeats
            self._text_of_cell = 0
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self._extents.reach(self._height, self._width)
                self._add_text(len(attributes.get("office:string-value", "")))
        elif name == "table:table-row":
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
            self._height, self._width = self._height + self._row_repeats, 0
        elif name == "text:s":
            self._add_text(_count(attributes, "text:c"))
        elif name == "table:table":
            self._extents.next_sheet()
            self._height = 0

    def _add_text(self, length: int) -> None:
        self._text_of_cell += length
        self._text_of_all += length * self._cell_repeats * self._row_repeats
        if self._text_of_cell > limits.LINE_CHARACTERS:
            raise limits.cell_too_long()
        self._allowance.require_unpacked(self._text_of_all)


def _count(attributes: dict[str, str], name: str) -> int:
    return abs(int(attributes.get(name, 1)))


def refuse_entities(*_: object) -> None:
    """No spreadsheet declares any, and a few lines of them can stand for gigabytes."""
    raise ValueError("its XML declares entities of its own")
