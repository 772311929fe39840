"""Inch marks, fractions and feet-and-inches, as keyboards and word processors leave them."""

import math
import re
import unicodedata

# Doubled marks come before the single ones that they are made of.
MARKS = {
    **dict.fromkeys(("''", "’’", "‘‘", "′′", "´´", "``", *"“”„‟″‶˝ʺ〃＂"), '"'),
    **dict.fromkeys("’‘′´`", "'"),
    "º": "°",
}
DIAMETER_SIGNS = "øØ⌀∅φΦϕ"
_MARK = re.compile("|".join(MARKS))
_FRACTION = r"(?:(?P<whole>\d{1,9})[\s.-]+)?(?P<over>\d{1,3})\s*/\s*(?P<under>\d{1,3})"
_IMPERIAL = re.compile(
    rf"""(?: (?P<feet>\d{{1,9}}) \s* (?:'|ft\.?|feet|foot) [\s-]* )?
    (?: {_FRACTION} | (?P<plain>\d{{1,2}}(?:\.\d+)?) ) \s* (?P<unit>\D*)""",
    re.VERBOSE | re.ASCII,
)


def plain_marks(text: str) -> str:
    return _MARK.sub(lambda found: MARKS[found[0]], text)


def plain_size(text: str) -> str:
    """In lower case, with 1½″ as 1 1/2", and without a diameter sign."""
    spaced = re.sub("(?=[¼-¾⅛-⅞])", " ", plain_marks(text).strip().strip(DIAMETER_SIGNS))
    return unicodedata.normalize("NFKC", spaced).replace("⁄", "/").strip().lower()


def fraction(whole: str | None, over: str, under: str) -> float | None:
    """None unless it is a fraction as a rule has them: 6/8 and 40/50 are pairs of sizes."""
    top, bottom = int(over), int(under)
    is_proper = bottom in (2, 4, 8, 16, 32, 64) and top < bottom and math.gcd(top, bottom) == 1
    return int(whole or 0) + top / bottom if is_proper else None


def imperial_length(text: str) -> tuple[float, str] | None:
    """The number and unit of `1-1/2`, `3/4 in` or `5' 6"`."""
    found = _IMPERIAL.fullmatch(plain_size(text))
    if not found or not (found["feet"] or found["over"]):
        return None
    number = fraction(*found.group("whole", "over", "under")) if found["over"] else float(found["plain"])
    if number is None or not found["feet"]:
        return None if number is None else (number, found["unit"])
    is_inches = found["unit"].rstrip(".") in ("", '"', "in", "inch", "inches") and number < 12
    return (12 * int(found["feet"]) + number, "in") if is_inches else None
