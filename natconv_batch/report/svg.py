"""Enough SVG for the report's charts. A plotting library takes longer to load than most audits to run."""

import base64
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from natconv_batch.text import harmless

WIDTH = 900
GREY = "#5b6670"
_CHARACTER_WIDTH = 7  # a little over the mean, so that labels have room


@dataclass(frozen=True)
class Scale:
    """From values to places in the picture."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / ((self.high - self.low) or 1) * (self.end - self.start)


Ticks = Sequence[tuple[float, str]]


def round_values(low: float, high: float, most: int = 6) -> list[float]:
    """Evenly spaced round numbers that cover the range."""
    rough = ((high - low) or abs(high) or 1) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10, 20) if power * times >= rough)
    first = math.floor(low / step)
    return [step * at for at in range(first, max(math.ceil(high / step), first + 1) + 1)]


def round_ticks(low: float, high: float, most: int = 6) -> Ticks:
    return [(value, f"{value:,.12g}") for value in round_values(low, high, most)]


def room_for(texts: Iterable[str]) -> float:
    return _CHARACTER_WIDTH * max(map(len, texts), default=0)


class Picture:
    def __init__(self, height: float) -> None:
        self.height, self._parts = height, list[str]()

    def add(self, tag: str, content: str = "", **attributes: float | str) -> None:
        values = (value if isinstance(value, str) else f"{value:.2f}" for value in attributes.values())
        spelt = (
            f'{name.replace("_", "-")}="{value}"' for name, value in zip(attributes, values, strict=True)
        )
        self._parts.append(f"<{tag} {' '.join(spelt)}>{escape(harmless(content))}</{tag}>")

    def text(self, x: float, y: float, text: str, anchor: str = "middle", **more: str) -> None:
        self.add("text", text, x=x, y=y, text_anchor=anchor, **more)

    def upright_text(self, x: float, y: float, text: str, anchor: str = "middle") -> None:
        self.text(0, 0, text, anchor, transform=f"translate({x:.1f} {y:.1f}) rotate(-90)")

    def box(self, xs: tuple[float, float], ys: tuple[float, float], colour: str) -> None:
        self.add(
            "rect", x=min(xs), y=min(ys), width=abs(xs[1] - xs[0]), height=abs(ys[1] - ys[0]), fill=colour
        )

    def line(self, points: Iterable[tuple[float, float]], colour: str, **more: float | str) -> None:
        spelt = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.add("polyline", "", **({"points": spelt, "stroke": colour, "fill": "none"} | more))

    def legend(self, entries: dict[str, str]) -> None:
        """Each name with its colour, at the top right."""
        right = WIDTH - 10.0
        for name, colour in reversed(entries.items()):
            left = right - room_for([name])
            self.text(left, 14, name, "start")
            self.box((left - 20, left - 6), (5, 15), colour)
            right = left - 30

    def axes(self, x: Scale, y: Scale, x_ticks: Ticks, y_ticks: Ticks, titles: tuple[str, str]) -> None:
        """With a grid line at each tick. The scales run from the bottom left corner."""
        for value, text in x_ticks:
            self.line([(x(value), y.start), (x(value), y.end)], "#e6e9ec")
            self.text(x(value), y.start + 16, text)
        for value, text in y_ticks:
            self.line([(x.start, y(value)), (x.end, y(value))], "#e6e9ec")
            self.text(x.start - 6, y(value) + 4, text, "end")
        self.line([(x.start, y.end), (x.start, y.start), (x.end, y.start)], GREY)
        self.text((x.start + x.end) / 2, y.start + 36, titles[0])
        self.upright_text(
            x.start - room_for(text for _, text in y_ticks) - 16, (y.start + y.end) / 2, titles[1]
        )

    def as_url(self) -> str:
        """For an image, which can run no script."""
        markup = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {self.height:.0f}" fill="#1d2730" '
            f'font-family="Helvetica, Arial, sans-serif" font-size="12.5">{"".join(self._parts)}</svg>'
        )
        return "data:image/svg+xml;base64," + base64.b64encode(markup.encode()).decode()
