"""Bulky XML as a column of its tags, so that no Python runs for each cell."""

import re

import nanoarrow
import numpy as np
import polars as pl

from natconv_batch.files.workbook.sheet import Positions

_ENDS_A_NAME = np.isin(np.arange(256), list(b"> /\t\r\n"))
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&apos;": "'"}
_ESCAPE = re.compile(r"&#(\d{1,7});|&#x([\da-fA-F]{1,6});|_x(00[\da-fA-F]{2})_|&\w+;")


class Tags:
    """Each tag in order, with the text that follows it. A tag is known by its position."""

    def __init__(self, xml: bytes) -> None:
        if not xml.isascii():
            xml.decode()  # Polars takes it on trust that the bytes are UTF-8
        self.codes = np.frombuffer(xml, np.uint8)
        self.starts = np.flatnonzero(self.codes == ord("<"))
        self._initials = self.codes[1:].take(self.starts, mode="clip")
        buffers = [None, np.append(self.starts, len(xml)), xml]
        self.lines = pl.Series(
            nanoarrow.c_array_from_buffers(nanoarrow.large_string(), len(self.starts), buffers)
        )

    def named(self, name: str) -> Positions:
        at = np.flatnonzero(self._initials == ord(name[0]))
        for place, letter in enumerate(name[1:].encode(), 2):
            at = at[self.codes.take(self.starts[at] + place, mode="clip") == letter]
        return at[_ENDS_A_NAME[self.codes.take(self.starts[at] + len(name) + 1, mode="clip")]]

    def attribute(self, at: Positions, name: str) -> pl.Series:
        return attribute(self.lines[at], name)

    def text(self, at: Positions, name: str) -> pl.Series:
        """Still escaped. What follows a tag that closes itself is not its text."""
        lines = self.lines[at]
        if lines.str.starts_with(f"<{name}>").all():
            return lines.str.strip_prefix(f"<{name}>")
        tag, text = lines.str.splitn(">", 2).struct.unnest()
        return text.set(tag.str.ends_with("/"), "")

    def owners(self, parents: Positions, children: Positions) -> Positions:
        """Which of the parents each child follows."""
        if 8 * len(children) < len(parents):
            return np.searchsorted(parents, children) - 1
        lengths = np.diff(parents, prepend=0, append=len(self.lines))
        return np.repeat(np.arange(-1, len(parents), dtype=np.int32), lengths)[children].astype(np.int64)

    def strings(self, parents: Positions) -> pl.DataFrame:
        """The rich text in each of these elements, and whether any of it is struck out."""
        runs, guides, strikes = self.named("t"), self.named("rPh"), self.named("strike")
        if len(guides):  # guides to pronunciation come after the text
            ends = np.full(len(parents), len(self.lines))
            np.minimum.at(ends, self.owners(parents, guides), guides)
            runs = runs[runs < ends[self.owners(parents, runs)]]
        text, struck = self.lines.clear(len(parents)), np.zeros(len(parents), bool)
        if len(runs):
            is_kept = self.lines[runs].str.contains("^[^>]*preserve")
            pieces = pl.DataFrame(
                {"owner": self.owners(parents, runs), "text": self.text(runs, "t"), "is_kept": is_kept}
            )
            if (pieces["owner"].diff() == 0).any():  # a space between runs always stays, as in 1 1/2"
                pieces = pieces.group_by("owner", maintain_order=True).agg(
                    pl.col("text").str.join(), pl.col("is_kept").any()
                )
            written = pieces["text"].zip_with(pieces["is_kept"], pieces["text"].str.strip_chars(" \t\r\n"))
            text = text.scatter(pieces["owner"], unescaped(written))
        if len(strikes):
            is_on = ~self.attribute(strikes, "val").fill_null("1").is_in(["0", "false"])
            struck[self.owners(parents, strikes[is_on.to_numpy()])] = True
        return pl.DataFrame({"text": text, "struck": struck})


def attribute(tags: pl.Series, name: str) -> pl.Series:
    if tags.is_empty():  # compiling the pattern would be all of the cost
        return tags
    return tags.str.extract(rf"""^[^>]*?\s{name}\s*=\s*["']([^"']*)""")


def unescaped(text: pl.Series) -> pl.Series:
    if not text.str.contains(r"&|_x00|\r").any():
        return text
    text = text.str.replace_all("\r\n", "\n", literal=True)
    coded = text.str.contains("&#|_x00").arg_true()
    decoded = pl.Series([_ESCAPE.sub(_character, cell) for cell in text[coded]], dtype=pl.String)
    return text.str.replace_many(_ENTITIES).scatter(coded, decoded)


def _character(escape: re.Match[str]) -> str:
    if not escape.lastindex:
        return _ENTITIES.get(escape[0], escape[0])
    point = int(escape[escape.lastindex], 10 if escape[1] else 16)
    return "\ufffd" if 0xD800 <= point <= 0xDFFF or point > 0x10FFFF else chr(point)
