"""A workbook's bulky XML in pieces of bounded size, and in the one spelling that `Tags` reads."""

import codecs
import html
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO

from natconv_batch.errors import InputError
from natconv_batch.files import limits

_ROOT = re.compile(rb"<(\w[\w.-]{0,99}:)?\w[^<>]*")
_END = re.compile(rb"</(?:worksheet|sst)\s*>|<(?:worksheet|sst)\b[^<>]*/>")
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_OUR_PREFIX = re.compile(rb"""xmlns:([\w.-]{1,99})\s*=\s*["'][^"'<]*/spreadsheetml/(?:2006/)?main["']""")
_ASIDE = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)
_EXTENSION = re.compile(rb"<extLst\b[^<>]*(?<!/)>.*?(?:</extLst\s*>|\Z)", re.DOTALL)
_MERGE = re.compile(rb"<mergeCell\s[^<>]*>")
_MOST_PREFIXES = 8


def stretches(xml: IO[bytes], element: bytes, size: int, container: bytes = b"sst") -> Iterator[bytes]:
    """The XML as UTF-8 without prefixes or comments, in pieces that no such element straddles."""
    chunks = _as_utf8(xml, size)
    text = next(chunks, b"")
    root = _ROOT.search(text)
    prefixes = {b"", (root and root[1]) or b""}
    keeps_spaces = bool(root and b"preserve" in root[0])
    ending = b""

    def plain(piece: bytes) -> bytes:
        nonlocal ending
        piece = _without_prefixes(_without_asides(piece), prefixes)
        ending = (ending + piece[-4096:])[-4096:]
        return piece.replace(b"<t>", b'<t xml:space="preserve">') if keeps_spaces else piece

    is_past_the_last = False
    for more in chain(chunks, [b""]):
        prefixes |= {found + b":" for found in _OUR_PREFIX.findall(text)} if b"xmlns" in text else set()
        if len(prefixes) > _MOST_PREFIXES:
            raise ValueError("its XML has many names for one namespace")
        if not more:
            break
        cut = max(text.rfind(b"<" + prefix + element) for prefix in prefixes)
        is_past_the_last = is_past_the_last or any(
            text.find(b"</" + prefix + container, max(cut, 0)) >= 0 for prefix in prefixes
        )
        cut = _outside_asides(text, max(text.rfind(b"<") if is_past_the_last else cut, 0))
        if cut:
            yield plain(text[:cut])
        if len(text) - cut > limits.ROW_MARKUP_BYTES:
            raise InputError(
                f"one row or text takes more than the limit of {limits.ROW_MARKUP_BYTES >> 20} MiB; "
                "delete it, or copy the list to a new workbook"
            )
        text = text[cut:] + more
    last = plain(text)
    if not _END.search(ending):
        raise ValueError("a part of it is cut short")
    yield last


def sheet_stretches(xml: IO[bytes], size: int) -> Iterator[bytes]:
    """Whole rows, and then the merges. Whatever else follows the rows may have tags like a cell's."""
    is_past_the_rows = False
    for piece in stretches(xml, b"row", size, b"sheetData"):
        rows, end, rest = (b"", b"", piece) if is_past_the_rows else piece.partition(b"</sheetData")
        is_past_the_rows = is_past_the_rows or bool(end)
        rows = _EXTENSION.sub(b"", rows) if b"<extLst" in rows else rows
        yield rows + b"".join(_MERGE.findall(rest)) if rest else rows


def _as_utf8(xml: IO[bytes], size: int) -> Iterator[bytes]:
    first = xml.read(size)
    chunks = chain([first], iter(lambda: xml.read(size), b""))
    declared = _ENCODING.match(first)
    if first.startswith((b"\xff\xfe", b"\xfe\xff")):
        return map(str.encode, codecs.iterdecode(chunks, "utf-16"))
    if declared:
        b"ab".decode(declared[1].decode(), "ignore")  # raises for a codec that is no text encoding
        return map(str.encode, codecs.iterdecode(chunks, declared[1].decode()))
    return chunks


def _outside_asides(text: bytes, cut: int) -> int:
    """The cut, or 0 if it would fall inside a comment or literal text."""
    for aside in _ASIDE.finditer(text) if b"!" in text else ():
        if aside.start() < cut < aside.end():
            return 0
    return cut


def _without_asides(xml: bytes) -> bytes:
    if b"!" not in xml:
        return xml
    return _ASIDE.sub(lambda aside: html.escape((aside[1] or b"").decode()).encode(), xml)


def _without_prefixes(xml: bytes, prefixes: set[bytes]) -> bytes:
    for prefix in prefixes - {b""}:
        xml = xml.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
    return xml
