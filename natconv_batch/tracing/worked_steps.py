"""What a model notes for the worked calculation of one row."""

from typing import NamedTuple

from natconv_batch.formula import Value


class CrossSection(NamedTuple):
    """One face from its contents to its surroundings. Temperatures are in °C, and thicknesses in m."""

    t_contents: Value | None  # None where the loss does not follow from them
    materials: list[str]  # of the layers, from the inside out; empty for one that has only a conductivity
    thicknesses: list[Value]
    faces: list[Value]  # of the layers; none if the heat was not followed through them
    t_outer: Value
    t_ambient: Value


class Section(NamedTuple):
    """Part of a worked calculation."""

    heading: str
    steps: list[Value]
    needs: str | None
    cross_section: CrossSection | None = None
