"""The item under proposed insulation: in place of what it has, over it, or where it is missing."""

from typing import NamedTuple

from natconv_batch.catalog.insulation import NO_INSULATION, NOT_APPLICABLE
from natconv_batch.catalog.results import DECISION
from natconv_batch.formula import Value, named, varying
from natconv_batch.model.inputs.insulation import as_built
from natconv_batch.model.inputs.materials import Layer, law_of
from natconv_batch.model.items.damage import State
from natconv_batch.model.items.measured_surface import behind_reading
from natconv_batch.model.items.open_surface import Item
from natconv_batch.model.items.solved_face import Build, Solved
from natconv_batch.tracing.conditions import NEVER, Condition
from natconv_batch.tracing.row import Row

RESULTS = (
    *("chosen_thickness_m", "q_proposed_w", "saving_per_year", "payback_years"),
    *(result.name() for result in DECISION.results),
)


def _has_material(row: Row) -> bool:
    return row.has("proposed_insulation") and not any(
        row.says("proposed_insulation", word) for word in (NO_INSULATION, NOT_APPLICABLE)
    )


def is_asked(row: Row, state: State) -> Condition:
    """The rows that describe a proposal fully. Those that describe it only in part are warned."""
    is_repair = row.condition(lambda: row.says("proposed_mode", "repair"))
    with row.only(is_repair & ~state.is_damaged & row.filled("proposed_mode")):
        row.warn("a repair needs insulation, t_process_c, and the share that is gone in insulation_missing")
    return row.condition(lambda: _is_described(row)) & (~is_repair | state.is_damaged)


def _is_described(row: Row) -> bool:
    if row.says("proposed_mode", "repair"):
        return _has_material(row) or not row.has("proposed_insulation")
    how = row.first_of("proposed_thickness_m", "proposed_goal")
    if not row.has("proposed_insulation") and how and row.is_filled(how):
        row.warn(f"{row.header(how)} needs a material in proposed_insulation")
    if _has_material(row) and how is None:
        row.warn("proposed_insulation needs a proposed_thickness_m or a proposed_goal")
    return _has_material(row) and how is not None


class Fitted(NamedTuple):
    """An item's faces, solved with the proposal in place."""

    new: list[Solved]  # the faces that get a new jacket
    kept: list[Solved]

    @property
    def faces(self) -> list[Solved]:
        """All of them, the new ones first."""
        return [*self.new, *self.kept]


class Proposal:
    """What is proposed for an item, in all but its thickness."""

    def __init__(self, item: Item, state: State) -> None:
        self.item, self.state, row = item, state, item.row
        self.mode = row.name("proposed_mode")
        self.is_like_for_like = self.mode == "repair" and not row.merged(lambda: _has_material(row))
        self._base = item.build
        if not item.build.wall and self.mode != "repair":
            self._base = behind_reading(item, state.covered, RESULTS, keeps_layers=self.mode == "add")
        if self.is_like_for_like:
            self.layers, is_unknown = as_built(row, item.covering)
            row.null_if(
                is_unknown, RESULTS, "a repair needs a known material, or proposed_insulation", warn=True
            )
        else:
            self.layers = [Layer("insulation", 0.0, row.choice("proposed_insulation"), 0.0, is_new=True)]
        self._laws = [law_of(row, layer) for layer in self.layers]
        self._emissivity = _emissivity(row, item)
        if self.mode == "repair":
            row.null_if(
                varying(state.missing) <= 0, RESULTS, "no insulation is missing, so there is no repair"
            )
        item.note_flat_faces()

    def under(self, thickness: Value, is_calm: Condition = NEVER) -> Fitted:
        """The item solved with this thickness in m fitted, and with no wind where `is_calm` holds."""
        state, layers = self.state, self.layers
        if not self.is_like_for_like:
            layers = [
                layers[0]._replace(
                    thickness=named("x_proposed", varying(thickness), "m", "thickness", brief=True)
                )
            ]

        def solved(base: Build, share: Value, *, is_over: bool = False) -> list[Solved]:
            # What a reading implies stands for the old layers, which then only take up room.
            old, old_laws = (base.layers, base.laws) if is_over else ([], [])
            old = [layer._replace(resists=0.0) if base.behind else layer for layer in old]
            build = base._replace(
                exterior=base.exterior.in_still_air(is_calm),
                layers=[*old, *layers],
                laws=[*old_laws, *self._laws],
                emissivity=self._emissivity,
            )
            return state.portion(self.item.solve(build), share)

        if self.mode == "replace":
            return Fitted(solved(self._base, 1.0), [])
        patch = solved(state.stripped[0].build, state.missing) if state.stripped else []
        if self.mode == "repair":
            return Fitted(patch, state.covered)
        return Fitted([*solved(self._base, 1 - state.missing, is_over=True), *patch], [])


def _emissivity(row: Row, item: Item) -> Value | None:
    present, is_own = item.emissivity, row.given("proposed_emissivity")
    with row.only(present.is_given & ~is_own):
        row.assume("no proposed_emissivity, so the new jacket has the emissivity of the present surface")
    if not row.ever(is_own):
        return present.if_any
    with row.only(is_own):
        own = item.exterior.emissivity(row, "proposed_emissivity")
        with row.only(own.is_given & ~present.is_given):
            row.warn(
                "the proposal radiates and the present surface has no emissivity, so the saving is too low"
            )
    return None if own.is_given is NEVER else is_own.select(own.value, present.value)
