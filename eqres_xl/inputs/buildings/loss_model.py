"""Which loss model each building takes, and whether it has what that model needs."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.curves import Numbers
from eqres_xl.building.facts import ModelChoice
from eqres_xl.building.models import MODELS
from eqres_xl.building.models.model import BY_IS_CURVE
from eqres_xl.compute import Mask
from eqres_xl.inputs.buildings.columns import column, numbers, repeated
from eqres_xl.running.job import Request
from eqres_xl.spec import building_constants, component_columns, graded_constants, sites, standard_constants
from eqres_xl.spec.constants import Constant, Constants
from eqres_xl.spec.graded_columns import EQRES, STANDARD
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.table import Table

COMPONENT_COSTS = tuple(field.key for field in component_columns.COSTS.values())
_FRAGILITIES = [
    field.key for field in (*component_columns.CURVE_NAMES.values(), *component_columns.MEDIANS.values())
]
_OWN_FRAGILITIES = (
    *_FRAGILITIES,
    *(f"retrofit_{key}" for key in _FRAGILITIES),
    *(field.key for field in component_columns.LOG_STDS.values()),
)
# The constants of the curves and costs, each of which only some models or buildings read.
_OF_A_MODEL = (
    *(constant for constant in building_constants.BUILDING_CONSTANTS if constant not in sites.CONSTANTS),
    *graded_constants.CONSTANTS,
    *standard_constants.MODEL_CONSTANTS,
)

_NEEDS_COMPONENTS = Text(
    "The paper's loss model (eqres) needs costs by component, such as structure, equipment and finish. "
    "Give them, or use the standard model, which takes one total cost or none.",
    "論文モデル（eqres）には、躯体・設備・仕上げなど部位別の再調達価格が必要です。部位別に入力するか、"
    "全体の価格1つ（または価格なし）で評価できる標準モデル（standard）を使ってください。",
)
_NO_WOOD = Text(
    "The paper's loss model (eqres) has no curves for wood. Use the standard model, or put your own in a "
    "curves table and name it in structure_curve.",
    "論文モデル（eqres）には木造の曲線がありません。標準モデル（standard）を使うか、"
    "フラジリティ曲線の表に独自の曲線を用意して「躯体の曲線名」で指定してください。",
)
_RANGE_REVERSED = Text(
    "The constant {key} is below {before}. Each state's highest loss ratio must be at least that of the "
    "state before it.",
    "定数 {key} が {before} より小さくなっています。損失率の上限は、"
    "1つ前の被害状態の上限以上にしてください。",
)
_NOT_IN_MODEL = Text(
    "These constants are set, but the loss model in use does not read them: {keys}.",
    "次の定数が指定されていますが、使用した損失モデルでは使いません: {keys}。",
)


def model_names(table: Table, request: Request, current_hazard: Mask | bool) -> NDArray[Any]:
    """Return each row's loss model: its own, else the run's, else that of a saved workbook, else the default.

    `current_hazard` marks the rows whose hazard is the Japan model's or J-SHIS's.
    """
    kept = None
    if request.kept_loss_models:
        kept = request.kept_loss_models(table, current_hazard)
    option = request.options.get("loss_model")
    if option:
        names = repeated(option, len(table))
    elif kept is not None:
        names = kept
    else:
        names = _default_names(table, current_hazard)
    if table.has("loss_model"):
        names = np.where(table["loss_model"] == "", names, table["loss_model"])
    return names


def _default_names(table: Table, current_hazard: Mask | bool) -> NDArray[Any]:
    """Name the standard model, but for a row like the paper's example: costs by component, and no place.

    Such a row keeps the paper's model on the hazard that it was fitted to, on one of the user's making, or
    with fragilities of the user's own.
    """
    like_the_paper = table.any_given(COMPONENT_COSTS) & ~table.any_given(["address", "lat", "lon", "mesh"])
    if not np.count_nonzero(like_the_paper):
        return repeated(STANDARD, len(table))
    like_the_paper &= ~_wood_by_type(table) & ~strengthened(table)
    like_the_paper &= np.logical_not(current_hazard) | table.any_given(_OWN_FRAGILITIES)
    return np.array([STANDARD, EQRES], dtype=object)[like_the_paper.astype(np.int8)]


def choose_models(table: Table, request: Request, current_hazard: Mask | bool) -> ModelChoice:
    """Return the loss models that are in use, each with its rows. See `model_names`."""
    names = model_names(table, request, current_hazard)
    rows_by_model = {}
    for key, model in MODELS.items():
        rows = np.asarray(names == key)
        if np.count_nonzero(rows):
            rows_by_model[model] = rows
    return ModelChoice(len(table), rows_by_model)


_WOOD_BY_TYPE_FORMULA = 'AND(read_structure="W",read_structure_curve="")'
_LIKE_THE_PAPER = (
    f'AND(has_parts,place_label="",NOT(has_position),NOT({_WOOD_BY_TYPE_FORMULA}),NOT(strengthened))'
)
MODEL_FORMULA = f'IF(read_loss_model<>"",read_loss_model,IF({_LIKE_THE_PAPER},"{EQRES}","{STANDARD}"))'


def strengthened(table: Table) -> Mask:
    """True for the rows that are isolated or have a strength factor, before or after a retrofit."""
    rows = np.zeros(len(table), dtype=bool)
    for prefix in ("", "retrofit_"):
        for key, neutral in ((f"{prefix}isolated", 0.0), (f"{prefix}strength_factor", 1.0)):
            if table.has(key):
                rows |= numbers(table, key, neutral) != neutral
    return rows


STRENGTHENED_FORMULA = (
    'OR(read_isolated=1,read_retrofit_isolated=1,AND(read_strength_factor<>"",read_strength_factor<>1),'
    'AND(read_retrofit_strength_factor<>"",read_retrofit_strength_factor<>1))'
)
# The live workbook's input errors, each a condition and a message, by the key of the cell to put right.
MODEL_ERRORS = {
    "loss_model": ("AND(parts_apart,NOT(has_parts))", _NEEDS_COMPONENTS),
    "structure": (f"AND(parts_apart,{_WOOD_BY_TYPE_FORMULA})", _NO_WOOD),
}


def check_model(table: Table, models: ModelChoice, request: Request, *, needs_loss: bool) -> None:
    """Record what does not fit each building's loss model. Without `needs_loss`, it needs no cost."""
    by_components = models.parts_apart
    if np.count_nonzero(by_components):
        no_costs = (
            by_components & ~table.any_given(COMPONENT_COSTS) & (needs_loss | table.given("cost_total"))
        )
        table.reject(no_costs, "cost_structure", _NEEDS_COMPONENTS)
        table.reject(by_components & _wood_by_type(table), "structure", _NO_WOOD)
    _check_loss_ranges(request)


def _check_loss_ranges(request: Request) -> None:
    """Record an error where the user's constants put a state's highest loss below that of the one before."""
    overrides = request.constants.overrides
    if not overrides:
        return
    pairs: list[tuple[Constant, Constant]] = []
    for model in MODELS.values():
        for tops in model.rising_tops:
            pairs += pairwise(tops)
    for before, top in dict.fromkeys(pairs):  # Models share some constants.
        if overrides.get(top.key, top.value) < overrides.get(before.key, before.value):
            request.findings.error(_RANGE_REVERSED.format(key=top.key, before=before.key))


def warn_of_unread_constants(table: Table, models: ModelChoice, request: Request) -> None:
    """Warn of constants that the user set and no building rests on. Call it once they are modelled."""
    overrides = request.constants.overrides
    if not overrides:
        return
    for_required_is = Constants(overrides)  # what the search for a required Is will read
    if table.given("target_pml_ratio").any():
        for model in models.rows:
            model.curves[BY_IS_CURVE](Numbers(for_required_is))
    read = {assumption.key for assumption in (*request.constants.used(), *for_required_is.used())}
    if models.takes_design.any():
        read.add(standard_constants.SOFT_GROUND_FROM.key)  # It is read later, once the ground is known.
    unread = [constant.key for constant in _OF_A_MODEL if constant.key in overrides.keys() - read]
    if unread:
        request.findings.warn(_NOT_IN_MODEL.format(keys=join(unread)))


def _wood_by_type(table: Table) -> Mask:
    """True for wooden buildings with no curve of the user's own."""
    return np.asarray((column(table, "structure") == "W") & ~table.given("structure_curve"))
