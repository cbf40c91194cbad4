"""The EQRES paper's loss model (§5): every component is a branch, and each damage state has one loss."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.curves import BuiltInCurve, Curve, Number, State, Values, for_all
from eqres_xl.building.facts import BY_IS, BY_MURAO, BY_WOOD, TYPES, WOOD, Facts
from eqres_xl.building.models.model import BY_IS_CURVE, Assignment, LossModel
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec import building_constants as paper
from eqres_xl.spec.graded_columns import EQRES
from eqres_xl.spec.graded_constants import GRADES, MURAO_GRADES


def by_is(values: Values) -> Curve:
    """Return the curve of Hayashi et al. (2000) at an Is value of 1 (EQRES paper, §5.1.1).

    P = Φ((ln V − λ) / ζ) with λ = ln(V₀ Is / 0.4), where V and V₀ are PGV in cm/s.
    """
    medians = is_medians(values)
    log_stds = [values[paper.IS_LOG_STD]] * len(medians)
    return _curve(paper.IS_STATES, medians, log_stds, GRADES[1:], values)


def by_era(structure: str, era: str, values: Values) -> Curve:
    """Return the curve of Murao and Yamazaki (2000) for a type and era (EQRES paper, §5.1.2, Table 1).

    P = Φ((ln V − λ) / ζ), where V is PGV in cm/s.
    """
    medians, log_stds = murao_parameters(structure, era, values)
    return _curve(paper.MURAO_STATES, medians, log_stds, MURAO_GRADES, values)


def is_medians(values: Values) -> list[Number]:
    return [values[median] / values[paper.IS_REFERENCE] for median in paper.IS_MEDIANS]


def murao_parameters(structure: str, era: str, values: Values) -> tuple[list[Number], list[Number]]:
    """The medians, and the log standard deviations, of half collapse or worse and of total collapse."""
    pairs = paper.MURAO[structure, era]
    medians = [values.exp(values[log_median]) for log_median, _ in pairs]
    return medians, [values[log_std] for _, log_std in pairs]


def murao_key(structure: str, era: str) -> str:
    """The name of a model's curve for this row of Murao's table."""
    return f"murao_{structure.lower()}_{era}"


def murao_groups(structure: NDArray[np.int8], year: Floats, rows: Mask) -> Iterator[tuple[str, str, Mask]]:
    """These buildings by type and era. Years after the last era take that era; no year takes all eras."""
    if not np.count_nonzero(rows):
        return
    ends, eras = paper.MURAO_ERA_ENDS, list(paper.MURAO_ERAS)
    era = np.where(np.isnan(year), len(ends), np.searchsorted(ends[:-1], year))
    group = structure.astype(np.int64) * len(eras) + era
    for each in np.unique(group[rows]).tolist():
        yield TYPES[each // len(eras)], eras[each % len(eras)], rows & (group == each)


def _curve(
    states: Sequence[paper.State],
    medians: list[Number],
    log_stds: list[Number],
    grades: Sequence[str],
    values: Values,
) -> Curve:
    built = []
    for state, median, log_std, grade in zip(states, medians, log_stds, grades, strict=True):
        loss = for_all(values[state.loss_ratio])
        built.append(
            State(state.label, median, log_std, loss, loss, values[state.downtime_ratio], grade=grade)
        )
    return Curve(built)


class PaperModel(LossModel):
    key = EQRES
    curves: ClassVar[Mapping[str, BuiltInCurve]] = {
        BY_IS_CURVE: by_is,
        **{murao_key(*row): partial(by_era, *row) for row in paper.MURAO},
    }
    pml_method = "beta"
    parts_apart = True
    takes_strength = False

    def method(self, facts: Facts) -> Ints:
        method = np.where(np.isnan(facts.is_value), BY_MURAO, BY_IS)
        method[facts.structure == WOOD] = BY_WOOD
        return method

    def frames(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Iterator[Assignment]:
        yield Assignment(BY_IS_CURVE, rows & (facts.method == BY_IS), facts.is_value)
        by_type = rows & (facts.method == BY_MURAO)
        for structure, era, group in murao_groups(facts.structure, facts.year, by_type):
            yield Assignment(murao_key(structure, era), group, facts.piloti)
