"""The model of any row, by its geometry."""

from natconv_batch.catalog.correlation import Geometry
from natconv_batch.formula import Value
from natconv_batch.model.geometry.simple_shapes import geometry_of
from natconv_batch.model.items import enclosure, inside_tube, measured_surface, tank_floor
from natconv_batch.model.items.damage import State, state_of
from natconv_batch.model.items.flowing_line import Line
from natconv_batch.model.items.open_surface import Item
from natconv_batch.tracing.row import Row


def heat_loss(row: Row) -> dict[str, Value]:
    results = _by_geometry(row)
    show_heat(row, results)
    return results


def show_heat(row: Row, results: dict[str, Value]) -> None:
    row.show_results("heat", results, ("q_conv_w", "q_rad_w", "q_solar_w", "q_total_w"))


def _by_geometry(row: Row) -> dict[str, Value]:
    geometry = geometry_of(row)
    if geometry.is_enclosure:
        return enclosure.heat_loss(row, geometry)
    if geometry.is_tube:
        return inside_tube.heat_loss(row, geometry)
    if tank_floor.is_floor(row, geometry):
        return tank_floor.heat_loss(row, geometry)
    return open_surface(row, geometry)[-1]


def open_surface(row: Row, geometry: Geometry) -> tuple[Item, Line, State, dict[str, Value]]:
    item = Item(row, geometry)
    solved = item.as_it_stands()
    state = state_of(item, solved)
    line = Line(item)
    results = item.results(state.faces, line.heat(state.faces), state.radiates)
    results |= line.outcomes(state.faces, results)
    if item.source.column == "t_surface_c":
        measured_surface.check_reading(item, solved)
        if "loss_over_new" in row.setup.results:
            results |= measured_surface.loss_over_new(item, solved)
    return item, line, state, results
