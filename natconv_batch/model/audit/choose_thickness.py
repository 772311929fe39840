"""The thickness of a proposal: the row's own, or the stock size that meets its goal."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from natconv_batch.catalog.economics import GOALS
from natconv_batch.catalog.notation import number
from natconv_batch.catalog.units import INCH_M
from natconv_batch.formula import Formula, Value, equal, least, named, not_folded, where
from natconv_batch.model.audit.goals import IN_STILL_AIR, Goals, Judged, TrialSize
from natconv_batch.model.audit.proposal import RESULTS, Proposal
from natconv_batch.tracing.conditions import NEVER, Condition, among_cases
from natconv_batch.tracing.row import Row

_OWN, _GOAL = "proposed_thickness_m", "proposed_goal"


class Sized(NamedTuple):
    """The thickness of a proposal in m, and the rows that have one."""

    is_found: Condition
    thickness: Value = 0.0
    needed_for: Value = 0.0  # the position, from 1, of a goal that the item fails now
    is_own: Condition = NEVER


def sized(row: Row, proposal: Proposal, goals: Goals) -> Sized:
    """The proposal's thickness: the row's own, the present one for a repair, or a stock size for its goal."""

    def how() -> str | None:
        column = None if proposal.is_like_for_like else row.first_of(_OWN, _GOAL)
        # A patch matches what is around it, whatever goal is set for the whole list.
        is_patch = row.says("proposed_mode", "repair")
        return None if is_patch and column == _GOAL and not row.has_cell(_GOAL) else column

    def given_by(column: str | None) -> Condition:
        return row.condition(lambda: how() == column)

    ways = []
    if row.any_row(is_own := given_by(_OWN)):
        with row.restricted_to(is_own):
            with row.restricted_to(row.where_cell(_GOAL)):
                row.warn(f"{row.header(_GOAL)} is not used, because the row gives a thickness")
            ways.append(Sized(is_own, row.number(_OWN), is_own=is_own))
    if row.any_row(has_goal := given_by(_GOAL)):
        with row.restricted_to(has_goal):
            ways += _for_goals(row, proposal, goals)
    if proposal.is_repair is not NEVER and row.any_row(is_as_before := proposal.is_repair & given_by(None)):
        ways.append(Sized(is_as_before, proposal.item.covering.thickness))
    if not ways:
        return Sized(NEVER)
    return Sized(
        Condition.any_of(way.is_found for way in ways),
        among_cases((way.is_found, way.thickness) for way in ways),
        among_cases((way.is_found, way.needed_for) for way in ways),
        Condition.any_of(way.is_own for way in ways),
    )


def _for_goals(row: Row, proposal: Proposal, goals: Goals) -> list[Sized]:
    """Each row tries the stock sizes from the thinnest up, until one meets its goal."""
    sizes, sought = row.setup.stock.thickness_m, {}
    for goal, is_set in row.choice(_GOAL).cases.items():
        with row.restricted_to(is_set):
            is_possible, lack = goals.needs(goal)
            with row.restricted_to(~is_possible):
                row.warn(f"the goal {goal} needs {lack}")
        if row.any_row(is_set & is_possible):
            sought[goal] = is_set & is_possible
    scale, unit = (INCH_M, "in") if row.setup.units == "us" else (1e-3, "mm")
    spelt = [number(size / scale, 4) for size in sizes]
    row.remark(f"the stock sizes are {', '.join(spelt)} {unit}")
    if not sought:
        return []
    is_calm = Condition.any_of(sought.get(goal, NEVER) for goal in IN_STILL_AIR)
    if proposal.item.exterior.wind is not None:
        with row.restricted_to(is_calm):
            row.remark("the goals touch and dew_point are sized for still air, which is their worst case")
    judged: dict[str, Judged] = {}

    def under(position: Formula) -> TrialSize:
        with row.restricted_to(Condition.any_of(sought.values())), row.needed_only_where(position >= 0):
            is_each_size: list[Value] = [equal(position, at) for at in range(len(sizes))]
            return TrialSize(proposal.under(_size_at(position, sizes), is_calm), is_each_size)

    def score_at(position: Formula) -> tuple[Value, Value]:
        trial = under(position)
        for goal, is_sought in sought.items():
            with row.restricted_to(is_sought):
                judged[goal] = goals.judged(goal, trial)
        return (
            among_cases((sought[goal], _score(one)) for goal, one in judged.items()),
            among_cases(
                (sought[goal], 0.0 if one.meets is None else one.meets) for goal, one in judged.items()
            ),
        )

    chosen = least(score_at, len(sizes))
    thickness, ways = _size_at(chosen, sizes), []
    shown = [under(not_folded(at)) for at in range(len(sizes))] if row.is_explaining else []
    for goal, is_sought in sought.items():
        with row.restricted_to(is_sought):
            one = judged[goal]
            steps = (
                named(
                    f"at {size} {unit}", goals.judged(goal, trial).figure, one.unit, one.meaning, brief=True
                )
                for size, trial in zip(spelt, shown, strict=False)
            )
            row.show(f"the goal {goal}: {GOALS[goal]}", (one.required, *steps), "chosen_thickness_m")
            row.null_if(chosen < 0, RESULTS, f"no stock size meets the goal {goal}", warn=True)
        ways.append(Sized(is_sought, thickness, one.fails_now * (list(GOALS).index(goal) + 1.0)))
    return ways


def _score(judged: Judged) -> Value:
    return judged.figure if judged.meets is None else where(judged.meets, 0.0, math.inf)


def _size_at(position: Formula, sizes: Sequence[float]) -> Value:
    """The thickest, where the position is that of none."""
    picked: Value = sizes[-1]
    for at, size in enumerate(sizes[:-1]):
        picked = where(equal(position, at), size, picked)
    return picked
