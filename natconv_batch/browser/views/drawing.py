"""A face in section, from its contents to the air, with the temperature drawn through it."""

from typing import NamedTuple, cast

from natconv_batch.browser.views.wording import sentence
from natconv_batch.catalog import units
from natconv_batch.pipeline.options import Options
from natconv_batch.report.figures import Figures
from natconv_batch.report.words import words
from natconv_batch.tracing.worked_steps import CrossSection

WIDTH, HEIGHT = 440, 170
_WALL_AT, _WALL_WIDTH, _LAYERS_WIDTH, _NARROWEST = 96, 8, 216, 80
_HOTTEST_AT, _COLDEST_AT = 30, 112


class Band(NamedTuple):
    kind: str  # contents, wall, layer or air
    left: float
    width: float
    name: str = ""
    size: str = ""


class Reading(NamedTuple):
    x: float
    y: float
    text: str


class Drawing(NamedTuple):
    title: str
    bands: list[Band]
    readings: list[Reading]
    box: tuple[int, int] = (WIDTH, HEIGHT)


def drawn(heading: str, section: CrossSection, options: Options) -> Drawing:
    """The section holds numbers. Widths are only roughly to scale, to leave room for the names."""
    figures, system = Figures(options), options.settings.units
    degrees, length = units.TEMPERATURE.shown_in(system), units.THICKNESS.shown_in(system)
    thicknesses, faces = cast(list[float], section.thicknesses), cast(list[float], section.faces)
    present = [at for at, thickness in enumerate(thicknesses) if thickness > 0]
    bands = [Band("contents", 0, _WALL_AT, "Inside"), Band("wall", _WALL_AT, _WALL_WIDTH)]
    known = [] if section.t_contents is None else [(34.0, cast(float, section.t_contents))]
    edge: float = _WALL_AT + _WALL_WIDTH
    for at in present:
        spare = _LAYERS_WIDTH - _NARROWEST * len(present)
        width = _NARROWEST + spare * thicknesses[at] / sum(thicknesses)
        size = f"{thicknesses[at] / length.scale * figures.per_thickness:.3g} {figures.thickness_unit}"
        bands.append(Band("layer", edge, width, sentence(words(section.materials[at] or "insulation")), size))
        known += [(edge, faces[at])] if faces else []
        edge += width
    bands.append(Band("air", edge, WIDTH - edge, "Outside"))
    known += [(edge, cast(float, section.t_outer)), (WIDTH - 34, cast(float, section.t_ambient))]
    low, high = min(t for _, t in known), max(t for _, t in known)
    readings = [
        Reading(
            round(x, 1),
            round(_COLDEST_AT - (t - low) / (high - low or 1) * (_COLDEST_AT - _HOTTEST_AT), 1),
            f"{(t - degrees.offset) / degrees.scale:,.1f} {degrees.label}",
        )
        for x, t in known
    ]
    return Drawing(sentence(heading.replace("_", " ")), bands, readings)
