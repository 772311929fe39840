"""The heat loss of any row, by the sort of item that it is."""

from typing import NamedTuple

from natconv_batch.catalog.correlation import Geometry
from natconv_batch.catalog.geometries import GEOMETRIES
from natconv_batch.formula import Value
from natconv_batch.model.geometry.simple_shapes import geometry_of
from natconv_batch.model.items import enclosure, inside_tube, measured_surface, tank_floor
from natconv_batch.model.items.damage import DamageState, damage_of
from natconv_batch.model.items.flowing_line import Line
from natconv_batch.model.items.open_surface import Item
from natconv_batch.tracing.row import Row


class OpenItem(NamedTuple):
    """An item whose outer faces were solved, and which could therefore be insulated."""

    item: Item
    line: Line
    damage: DamageState


class HeatLoss(NamedTuple):
    """A row's results by column name, in SI units, and what an audit builds on."""

    geometry: Geometry
    results: dict[str, Value]
    open_item: OpenItem | None = None


def heat_loss(row: Row, *, may_mix_shapes: bool) -> HeatLoss:
    """The row as it stands. With `may_mix_shapes`, simple shapes may share one stand-in geometry."""
    geometry = geometry_of(row) if may_mix_shapes else GEOMETRIES[row.name("geometry")]
    if geometry.is_enclosure:
        return HeatLoss(geometry, enclosure.heat_loss(row, geometry))
    if geometry.is_tube:
        return HeatLoss(geometry, inside_tube.heat_loss(row, geometry))
    if tank_floor.is_floor(row, geometry):
        return HeatLoss(geometry, tank_floor.heat_loss(row, geometry))
    return _of_open_item(row, geometry)


def _of_open_item(row: Row, geometry: Geometry) -> HeatLoss:
    item = Item(row, geometry)
    solved = item.as_it_stands()
    damage = damage_of(item, solved)
    line = Line(item)
    results = item.results(damage.faces, line.heat(damage.faces), damage.radiates)
    results |= line.outcomes(damage.faces, results)
    results["t_source_c"] = item.source.value if item.source.column == "t_process_c" else results["t_outer_c"]
    if item.source.column == "t_surface_c":
        measured_surface.check_reading(item, solved)
        if "loss_over_new" in row.setup.results:
            results |= measured_surface.loss_over_new(item, solved)
    return HeatLoss(geometry, results, OpenItem(item, line, damage))
