"""A workbook of an earlier format, turned into ordinary settings as it is opened.

| Format | Left blank, it meant |
|---|---|
| 1 | The paper's loss model, no built-in ground, Poisson chances, and a point for a scenario |
| 2 | The graded loss model, or the paper's for costs by component on a hazard other than today's |

In both, a catalogue was fitted over one earthquake a year. Both take the corrected Japan model.
The rules here are frozen: they describe releases that are out.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Mask
from eqres_xl.running.job import Request
from eqres_xl.spec.component_columns import COSTS, CURVE_NAMES, LOG_STDS, MEDIANS
from eqres_xl.spec.constants import Assumption, Constant, Constants
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.source_constants import FINITE_FROM, RENEWAL_CHANCES
from eqres_xl.spec.text import ForOperator, Text, join
from eqres_xl.tables.table import Table

_COMPONENT_COSTS = [cost.key for cost in COSTS.values()]
_FRAGILITIES = [column.key for column in (*CURVE_NAMES.values(), *MEDIANS.values())]
_OWN_FRAGILITIES = [
    *_FRAGILITIES,
    *(f"retrofit_{key}" for key in _FRAGILITIES),
    *(column.key for column in LOG_STDS.values()),
]

_AS_SAVED = Text("As when this workbook was saved.", "このブックの保存時と同じ設定。")
LOSS_MODEL_KEPT = ForOperator(
    "This workbook dates from before the standard loss model, so it keeps the model that it was saved with. "
    "To move on, set the loss model to standard (--loss-model standard).",
    "このブックは標準損失モデルの導入前の形式のため、保存時と同じ損失モデルで評価します。"
    "標準損失モデルに移るには、損失モデルに standard を指定してください（--loss-model standard）。",
)
JAPAN_CORRECTED = ForOperator(
    "The Japan model has been corrected since this workbook was saved: its fault planes, its trench "
    "correction and the chances of its major earthquakes. Results computed from it now differ from those of "
    "that time. Hazard stored in the workbook's cells stays as it is.",
    "このブックの保存後に、日本モデルの断層面・異常震域補正・主要な地震の発生確率を修正しました。"
    "日本モデルから計算する結果は、保存時とは異なります。ブックのセルに保存されたハザードは変わりません。",
)
_POISSON = Text(
    "As when it was saved, this workbook takes renewal (BPT) sources as Poisson in its probabilities. Near "
    "an earthquake that is nearly due, as in Kochi, they are far too low. To correct them, set the constant "
    "renewal_chances to 1.",
    "保存時と同じく、このブックでは更新過程（BPT）の震源もポアソン過程とみなして確率を求めています。"
    "高知のように切迫した地震の近くでは、確率が大幅に過小になります。"
    "修正するには、定数 renewal_chances を 1 にしてください。",
)
_POINT = Text(
    "As when it was saved, this workbook takes the scenario as a point. That badly understates the loss near "
    "a large earthquake. To give it a rupture plane, add its type and strike, or set the constant "
    "scenario_finite_from to 6.",
    "保存時と同じく、このブックでは想定地震を点震源として扱っています。大地震の近くでは損失が"
    "大幅に過小になります。断層面として扱うには、地震タイプと走向を続けて指定するか、"
    "定数 scenario_finite_from を 6 にしてください。",
)
GROUND_KEPT = Text(
    "The old workbook dates from before the built-in ground, so the new one has the ground set to none. "
    "To move on, set it to the built-in ground.",
    "元のブックは内蔵の地盤データの導入前の形式のため、新しいブックでは「地盤」を増幅なしにしてあります。"
    "新しい方式に移るには、内蔵の地盤データを選んでください。",
)
_YEARLY_FIT = Text(
    "As when it was saved, this workbook fits the line to one earthquake per year observed. Where "
    "earthquakes are few, that overstates rare motions many times. To correct it, set the rule of the fit to "
    "tail (--fit tail).",
    "保存時と同じく、このブックでは観測年数と同じ個数の地震で回帰しています。地震が少ないと、"
    "まれな地震動が何倍も過大になります。修正するには、回帰の方法に tail を指定してください（--fit tail）。",
)
_CONSTANTS_KEPT = Text(
    "The new workbook keeps the old values of these constants, which have since been corrected: {keys}. To "
    "correct them, clear their cells.",
    "新しいブックでは、次の定数を修正前の値にしてあります: {keys}。"
    "修正後の値を使うには、そのセルを空欄にしてください。",
)
# Each constant's value in format 1, and the warning for a run that reads it.
_FORMAT_1_CONSTANTS = {RENEWAL_CHANCES: (0.0, _POISSON), FINITE_FROM: (FINITE_FROM.maximum, _POINT)}


@dataclass
class SavedConstants(Constants):
    """Constants of which some, by key, default to the value that a workbook was saved with."""

    saved: Mapping[str, float] = field(default_factory=dict)

    def __getitem__(self, constant: Constant) -> float:
        return self.saved.get(constant.key, super().__getitem__(constant))

    def describe(self, constant: Constant) -> Assumption:
        described = super().describe(constant)
        if constant.key not in self.saved:
            return described
        return replace(described, value=self.saved[constant.key], status="assumed", source=_AS_SAVED)


def migrate(request: Request) -> None:
    """Give the request of an old workbook the settings that its blanks stood for. The user's own win."""
    version = request.workbook.format_version if request.workbook else None
    if version not in (1, 2):
        return
    request.notes[JAPAN_MODEL.key] = JAPAN_CORRECTED
    _keep_catalog_fit(request)
    if version == 2:
        _keep_loss_models(request, _graded_in_format_2)
        return
    _keep_loss_models(request, _graded_in_format_1)
    _keep_bedrock(request)
    _keep_constants(request)


def carry_over(request: Request, constants: Collection[Constant] = ()) -> dict[str, float]:
    """Warn of the old settings that a new workbook takes over from the request's workbook.

    Return the saved values of those of `constants` that have one, by key.
    """
    if "ground" in kept_options(request):
        request.findings.warn(GROUND_KEPT)
    if not isinstance(request.constants, SavedConstants):
        return {}
    saved = request.constants.saved
    kept = {constant.key: saved[constant.key] for constant in constants if constant.key in saved}
    if kept:
        request.findings.warn(_CONSTANTS_KEPT.format(keys=join(kept)))
    return kept


def kept_options(request: Request) -> dict[str, str]:
    """Return the options that the migration filled in. They have no default of their own."""
    keys = [key for key in ("ground", "fit") if request.options.get(key) and key not in request.places]
    return {key: request.options[key] for key in keys}


def _keep_bedrock(request: Request) -> None:
    """Set a blank ground to none, unless the user asks for look-ups or gives their replies.

    Such a user wants the ground that the look-ups bring.
    """
    if request.is_online or "replies" in request.sources:
        return
    if "ground" in request.options and not request.options["ground"]:
        request.options = {**request.options, "ground": "none"}


def _keep_catalog_fit(request: Request) -> None:
    if "fit" in request.options and not (request.options["fit"] or request.options["fit_count"]):
        request.options = {**request.options, "fit": "yearly"}
        request.findings.warn(_YEARLY_FIT)


def _keep_constants(request: Request) -> None:
    overrides = request.constants.overrides
    saved = {}
    for constant, (value, warning) in _FORMAT_1_CONSTANTS.items():
        if constant.key not in overrides:
            saved[constant.key] = value
            request.notes[constant.key] = warning
    request.constants = SavedConstants(overrides, saved=saved)


def _keep_loss_models(request: Request, is_graded: Callable[[Table, Mask | bool], Mask]) -> None:
    def kept_loss_models(table: Table, current_hazard: Mask | bool) -> NDArray[Any]:
        graded = is_graded(table, current_hazard)
        standard_today = graded | current_hazard | table.any_given(["address", "lat", "lon"])
        if (standard_today & ~table.given("loss_model")).any() and not request.options.get("loss_model"):
            request.findings.warn(LOSS_MODEL_KEPT)
        return np.where(graded, "graded", "eqres").astype(object)

    request.kept_loss_models = kept_loss_models


def _graded_in_format_1(table: Table, current_hazard: Mask | bool) -> Mask:
    """True for the rows that the paper's model cannot take.

    A row with no cost at all is not among them, since sites in bcp have always been allowed to have none.
    """
    total_alone = table.given("cost_total") & ~table.any_given(_COMPONENT_COSTS)
    return np.asarray(total_alone | _beyond_the_paper(table))


def _graded_in_format_2(table: Table, current_hazard: Mask | bool) -> Mask:
    """True also for a row on today's hazard that has no fragility of its own."""
    needed = ~table.any_given(_COMPONENT_COSTS) | _beyond_the_paper(table)
    return np.asarray(needed | (current_hazard & ~table.any_given(_OWN_FRAGILITIES)))


def _beyond_the_paper(table: Table) -> Mask:
    """True for wood with no curve, and for isolation or a strength factor before or after a retrofit."""
    rows = np.zeros(len(table), dtype=bool)
    if table.has("structure"):
        rows |= (table["structure"] == "W") & ~table.given("structure_curve")
    for prefix in ("", "retrofit_"):
        for key, neutral in ((f"{prefix}isolated", 0.0), (f"{prefix}strength_factor", 1.0)):
            if table.has(key):
                rows |= ~np.isnan(table[key]) & (table[key] != neutral)
    return rows
