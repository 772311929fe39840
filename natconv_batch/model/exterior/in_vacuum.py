"""A surface in a vacuum, which loses heat by radiation alone."""

from natconv_batch.formula import Formula, Value, named
from natconv_batch.model.exterior.open_space import OpenSpace
from natconv_batch.model.fluids.builtin import OWN_COLUMNS
from natconv_batch.physics import convection
from natconv_batch.physics.exchange import Exchange, Face, Search, Trial
from natconv_batch.physics.heat_balance import Solution
from natconv_batch.tracing.row import Row


class InVacuum(OpenSpace):
    """The surroundings of a row whose `fluid` is vacuum."""

    inputs = ("fluid",)

    @classmethod
    def applies(cls, row: Row) -> bool:
        return row.first_of(*OWN_COLUMNS, "fluid") == "fluid" and row.says("fluid", "vacuum")

    def exchange(self, face: Face, t_outer: Formula, excess: Formula, search: Search | None) -> Trial:
        h_conv = named("h_conv", 0.0, "W/m²K", "there is no fluid", brief=True)
        return Trial(self.with_radiation(face, t_outer, excess, h_conv))

    def check_face(self, row: Row, face: Face, exchange: Exchange) -> None:
        t_film = self.t_ambient + face.use.method.film[0] * exchange.excess
        self.fluid.check(row, t_film, exchange.t_outer)

    def results(self, row: Row, face: Face, solution: Solution, sizes: dict[str, Value]) -> dict[str, Value]:
        # The length is that of the correlation which would serve as the flow dies away.
        method, excess = face.use.method, solution.exchange.excess
        _, scope = convection.film_scope(
            self.fluid, method, self.t_ambient, excess, face.length, face.sizes, is_clipped=False
        )
        return convection.vacuum_results(convection.convect(method.rule, scope).length)
