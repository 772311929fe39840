"""A header as words: "Insul. Thk (mm)" is insulation, thickness, and what may be a unit."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from natconv_batch.reading.cells.inch_marks import plain_marks


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Each word, and what the trade writes for it.
SHORT_FORMS = {
    "ambient": "amb ambt",
    "conductivity": "cond",
    "count": "qty quantity quant",
    "diameter": "dia diam ø",
    "efficiency": "eff effy",
    "emissivity": "emis emiss emittance",
    "height": "ht hgt",
    "hours": "hrs",
    "inner": "inside internal",
    "insulation": "ins insu insul insuln insln insulat lagging",
    "length": "len lg lgth lngth lgt",
    "material": "mat matl mtl",
    "nominal": "nom",
    "operating": "op ope oper opr opn optg operation operational normal norm working work process service",
    "outer": "outside external ext",
    "pressure": "press pres prs",
    "size": "sz",
    "spec": "specification",
    "steam": "stm",
    "surface": "surf sfc skin",
    "temp": "t tmp temperature",
    "thickness": "th thk thck thks thkns thknss thick thickn",
    "type": "typ",
    "width": "wd wdth",
}
# A column with one of these is never the operating value.
QUALIFIERS = word_set(
    "design des dsgn test hydro hydrotest upset hold holding maintain min minimum max maximum "
    "alarm trip rated rating allowable limit mawp mdmt steamout regen trace tracing"
)
_IDLE = word_set(
    "of the existing present actual measured average avg value data details conditions parameters"
)
_IN_FULL = {short: word for word, forms in SHORT_FORMS.items() for short in (word, *forms.split())}
_BRACKETED = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
_NOTE = re.compile(r"[(\[]\s*(?:see\s*)?notes?\s*[\d,& ]*[)\]]", re.IGNORECASE)
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_LONGEST_UNIT = 6  # words


class Cut(NamedTuple):
    """One way to part a header into its name and its unit."""

    words: frozenset[str]
    unit: str
    is_set_off: bool  # by brackets or a degree sign, so that it is surely meant as a unit


def _in_full(token: str) -> list[str]:
    if token not in _IN_FULL:
        for at in range(2, len(token) - 1):  # INSULTHK, OPTEMP
            if token[:at] in _IN_FULL and token[at:] in _IN_FULL:
                return [_IN_FULL[token[:at]], _IN_FULL[token[at:]]]
    return [_IN_FULL.get(token, token)]


def words_of(text: str) -> frozenset[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()
    joined = re.sub(r"\b([oin])[. /]([db])\b", r"\1\2", spaced)  # O.D., N/B
    return frozenset(word for token in _TOKEN.findall(joined) for word in _in_full(token[:40])) - _IDLE


def _cuts(header: str) -> Iterator[Cut]:
    text = unicodedata.normalize("NFKC", plain_marks(_NOTE.sub(" ", header[:200])))
    for found in _BRACKETED.finditer(text):
        yield Cut(words_of(f"{text[: found.start()]} {text[found.end() :]}"), found[1], True)
    starts = [found.start() for found in re.finditer(r"""[^\W_]+|[%"'°$€£]""", text)]
    for start in starts[1:][-_LONGEST_UNIT:]:
        unit = re.sub(r"^in\s+(?=\S)", "", text[start:].strip(), flags=re.IGNORECASE)
        yield Cut(words_of(text[:start]), unit, unit.lower().startswith(("°", "deg")))
    yield Cut(words_of(text), "", False)


@lru_cache(maxsize=4096)
def cuts(header: str) -> tuple[Cut, ...]:
    """Those with a unit in brackets first, and the one with no unit last."""
    return tuple(_cuts(header))


def all_words(header: str) -> frozenset[str]:
    return cuts(header)[-1].words


def is_qualified(header: str) -> bool:
    return not QUALIFIERS.isdisjoint(words_of(re.sub(r"/\s*min\b|(?<=ft)_min", "", header[:200], flags=re.I)))


def expanded(phrases: Iterable[str]) -> Iterator[frozenset[str]]:
    """Every set of words that the phrases of a column allow."""
    for phrase in filter(None, phrases):
        found: list[frozenset[str]] = [frozenset()]
        for place in phrase.split():
            choices = [*map(words_of, place.split("|")), *([frozenset[str]()] if place.endswith("?") else [])]
            found = [words | choice for words in found for choice in choices]
        yield from found
