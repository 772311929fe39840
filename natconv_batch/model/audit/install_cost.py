"""What a proposal costs installed, at the stock's prices."""

from math import pi

from natconv_batch.catalog.economics import Prices
from natconv_batch.formula import Formula, Value, broken_line, named, not_folded, total, where
from natconv_batch.model.audit.proposal import Fitted
from natconv_batch.model.items.open_surface import Item

# A listed size serves for copper of the same name, which can be a quarter smaller.
_BELOW, _ABOVE = 0.7, 1.05


class PriceList:
    """Per fitting or per length where the stock lists the item's size, and otherwise per area of jacket."""

    def __init__(self, item: Item) -> None:
        self._item, stock, geometry = item, item.row.setup.stock, item.geometry
        self._per_area = stock.cost_per_m2
        self._by_size: Prices = ()
        if geometry.curvature == 1:
            self._by_size = stock.cost_per_fitting if geometry.is_fitting else stock.cost_per_m
        self.has_any = bool(self._per_area or self._by_size)

    @property
    def _is_listed(self) -> Formula:
        assert self._item.diameter is not None
        diameter = not_folded(self._item.diameter)
        return (diameter >= _BELOW * self._by_size[0][0]) & (diameter <= _ABOVE * self._by_size[-1][0])

    @property
    def lacks_this_size(self) -> Value:
        """Whether the item's size lies beyond those that the stock has prices for."""
        return ~self._is_listed if self._by_size[0][0] else 0.0

    def cost(self, is_each_size: list[Value], fitted: Fitted) -> Value:
        """The installed cost of the whole row, or 0 where there is no price.

        `is_each_size` has a 1 for the stock size that is used, if any, and 0 for the others.
        """
        item = self._item

        def picked(costs: tuple[float, ...]) -> Value:
            return total(is_it * cost for is_it, cost in zip(is_each_size, costs, strict=True))

        by_area: Value = 0.0
        if self._per_area:
            area = named(
                "A_new", total(part.area * part.share for part in fitted.new) * item.outline.items, "m²"
            )
            by_area = named("stock price", picked(self._per_area), "per m²", brief=True) * area
        if not self._by_size:
            return by_area

        assert item.diameter is not None
        diameter, sizes = not_folded(item.diameter), [size for size, _ in self._by_size]
        price = broken_line(diameter, [(size, picked(costs)) for size, costs in self._by_size])
        if item.geometry.is_fitting:
            amount = total(part.share for part in fitted.new)
        else:
            amount = total(
                part.area * part.share / (pi * part.jacket.sizes["diameter_m"]) for part in fitted.new
            )
        each = "each" if item.geometry.is_fitting else "per m"
        by_size = named("stock price", price, each, brief=True) * named(
            "amount", amount * item.outline.items, "" if item.geometry.is_fitting else "m", brief=True
        )
        if not sizes[0]:
            return by_size
        return where(
            named("listed", self._is_listed, meaning="has the stock a price for this size?", brief=True),
            by_size,
            by_area,
        )
