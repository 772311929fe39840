"""Which of our columns a header seems to speak of, though we cannot read it as that."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, lru_cache

from natconv_batch.catalog import units
from natconv_batch.catalog.column_types import Column
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.reading.headers.header_words import SHORT_FORMS, all_words, cuts, is_qualified, word_set
from natconv_batch.reading.headers.recognition import by_words, recognise, word_sets
from natconv_batch.reading.headers.user_map import stated_unit

INSULATING = word_set("insulation insulated lagged lag isolierung dämmung aislamiento")
PROPOSED = word_set("proposed recommended new economic optimum target cost saving")
CASINGS = word_set("jacket cladding casing mantle")
KINDS = word_set("type component item equipment fitting description desc orientation")
OTHER_PARTS = word_set("nozzle flange orifice gasket bolt tube carrier")
_EXTENTS = word_set("diameter od id bore size dn nps nb length width height area")
# A length in mm or inches with one of these in its header is no thickness of insulation.
_OTHER_LENGTHS = word_set(
    "wall wt shell roof floor bottom plate sheet corrosion corr allowance allow ca schedule sch coating "
    "paint dft roughness depth elevation elev el level radius pitch gap spacing clearance offset x y z"
).union(_EXTENTS, CASINGS, OTHER_PARTS)
_OTHER_TEMPERATURES = word_set("film dew wet delta difference diff drop rise flash boiling melting pour")
_OF_THE_AIR = word_set("ambient air room outdoor site environment weather")
_OF_THE_SURFACE = word_set("surface ir infrared shell wall") | CASINGS
_NOT_MISSPELT = word_set("isolation location weight")  # each is a letter or two from a word of ours


@cache
def _known_words() -> frozenset[str]:
    return _NOT_MISSPELT.union(*word_sets(), SHORT_FORMS, INSULATING, _OTHER_LENGTHS, PROPOSED, KINDS)


@lru_cache(maxsize=4096)
def _respelt(word: str) -> str:
    if len(word) < 6 or word in _known_words():
        return word
    from difflib import get_close_matches

    close = get_close_matches(word, sorted({*_known_words(), "temperature"}), 1, 0.85)
    return close[0].replace("temperature", "temp") if close else word


def meant_words(header: str) -> frozenset[str]:
    """With misspellings put right."""
    return frozenset(map(_respelt, all_words(header)))


def _temperatures(header: str, words: frozenset[str]) -> list[str]:
    if words & (_OTHER_TEMPERATURES | INSULATING) or (is_qualified(header) and "operating" not in words):
        return []
    if words & _OF_THE_SURFACE and not words & _OF_THE_AIR:
        return ["t_surface_c"]
    if words & {*_OF_THE_AIR, "outer"}:
        return ["t_ambient_c"]
    if "fluid" in words:
        return ["t_process_c", "t_ambient_c"]
    return ["t_process_c"] if words & {"pipe", "inlet", "steam"} else ["t_process_c", "t_surface_c"]


def _subjects(header: str) -> Iterator[str]:
    words = meant_words(header)
    length = stated_unit(header, units.LENGTH)
    is_thin = "thickness" in words or (length and length.scale < 0.1)
    is_rate = any(cut.is_set_off and "/" in cut.unit for cut in cuts(header))
    if words & PROPOSED and not words & {"fuel", "energy", "gas"}:
        return
    if "temp" in words or stated_unit(header, units.TEMPERATURE):
        yield from _temperatures(header, words)
    elif "conductivity" in words or stated_unit(header, units.CONDUCTIVITY):
        yield from [] if words & _OTHER_LENGTHS - {"shell", "roof"} else ["insulation_k_w_mk"]
    elif words & INSULATING:
        yield "insulation_thickness_m" if is_thin and not words & (_EXTENTS | CASINGS) else "insulation"
    elif words & CASINGS and (length or words & _EXTENTS or is_thin):
        yield from [] if words & {"thickness", "length", "area"} else ["jacket_diameter_m"]
    elif words >= {"steam", "pressure"}:
        yield from [] if is_qualified(header) else ["steam_pressure_barg"]
    elif "flow" in words and stated_unit(header, units.MASS_FLOW):
        yield from [] if is_qualified(header) else ["mass_flow_kg_s"]
    elif "air" in words and words & {"velocity", "speed"}:
        yield "wind_m_s"
    elif cued := [name for name, column in COLUMNS.items() if words & word_set(column.cues)]:
        yield from (name for name in cued if not (name == "count" and is_rate))
    elif is_thin and not words & _OTHER_LENGTHS:
        yield "insulation_thickness_m"
    elif len(header) > 3 and units.LENGTH.unit(header) in (units.LENGTH.unit("m"), units.LENGTH.unit("ft")):
        yield "length_m"
    elif "cost" in words:
        yield "price_per_kwh"
    elif words & KINDS and words <= KINDS:
        yield "geometry"


@lru_cache(maxsize=4096)
def subjects(header: str) -> tuple[Column, ...]:
    """The likeliest first."""
    respelt = [cut._replace(words=frozenset(map(_respelt, cut.words))) for cut in cuts(header)]
    if matched := recognise(header) or by_words(header, respelt):
        return (matched.column,)
    return tuple(COLUMNS[name] for name in _subjects(header))


def likely_inputs(header: str, headers: Sequence[str], given: Collection[str]) -> list[Column]:
    """Those of a header's subjects that are safe to propose.

    None rests on a unit alone, or goes against the other `headers` or the inputs that are `given`.
    """
    words, others = meant_words(header), [meant_words(other) for other in headers if other != header]
    is_lagged = any(some & INSULATING for some in others)
    likely = []
    for column in subjects(header):
        if column.name == "insulation_thickness_m" and not words & INSULATING and "thickness" in words:
            # A plain thickness beside a schedule, or beside the insulation's own, is the wall's.
            is_wall = any(
                some & {"sch", "schedule"} or (some & INSULATING and "thickness" in some) for some in others
            )
            likely.append(COLUMNS["wall_thickness_m"] if is_wall else column)
        elif column.name == "insulation_thickness_m":
            likely += [column] if words & INSULATING else []
        elif column.name == "t_surface_c" and len(subjects(header)) > 1:
            likely += [] if is_lagged or "t_process_c" in given or "temp" not in words else [column]
        elif column.quantity is not units.TEMPERATURE or "temp" in words or recognise(header):
            likely.append(column)
    return likely
