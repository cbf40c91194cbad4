"""The appendices: the method, the event tree, and each constant with its status."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.building.inventory import COMPONENTS
from eqres_xl.compute import Floats, Ints
from eqres_xl.inputs.earthquakes.source_options import JAPAN_CONSTANTS
from eqres_xl.jobs.assess.chapter.building import Building, label_of, labelled
from eqres_xl.jobs.assess.chapter.site import has_intensity
from eqres_xl.jobs.assess.details import branch_labels, component_key, state_labels
from eqres_xl.reports import chapters, closing
from eqres_xl.reports.rounding import chance_text, rounded
from eqres_xl.spec import ground, intensity, results
from eqres_xl.spec.building_constants import PML_FACTOR
from eqres_xl.spec.constants import Assumption
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import EQRES, GRADED, STANDARD
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.pages import Block, Facts, Heading, Paragraph
from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE
from eqres_xl.spec.standard_constants import SCENARIO_SPREAD
from eqres_xl.spec.text import SENTENCES, Text, Words, join
from eqres_xl.tables.building_workbook import hazard_origin

_MOST_PATHS = 60
_BORING_METHODS = (ground.AIJ_METHOD, ground.STRAIN_CHART, ground.IMAI, ground.ROAD_BRIDGE)
_BORING_KEYS = {item.key for item in _BORING_METHODS} | {constant.key for constant in ground.CONSTANTS}
_BORING_KEYS.add(ground.BORING_REACH.key)
_JAPAN_KEYS = {constant.key for constant in JAPAN_CONSTANTS} | {JAPAN_MODEL.key, "model:si-midorikawa-pgv"}
_HAZARD = {
    "japan": Text(
        "A screening model of Japan: faults and subduction earthquakes simplified from J-SHIS (NIED), a "
        "background from the JMA and USGS catalogues, and the equation of Si and Midorikawa (1999). The "
        "simplification rests on assumptions, which the list of constants marks.",
        "概略評価用の全国震源モデルによる。活断層と海溝型地震は防災科学技術研究所 J-SHIS を簡略化し、"
        "背景地震は気象庁と USGS のカタログから作成した。距離減衰式は司・翠川（1999）である。"
        "簡略化に伴う仮定は定数の一覧に示す。",
    ),
    "jshis": Text(
        "The curve of the 2024 National Seismic Hazard Map for the site's mesh, from J-SHIS (NIED).",
        "防災科学技術研究所 J-SHIS による、全国地震動予測地図 2024年版の当該メッシュのハザード曲線による。",
    ),
    "aij": Text(
        "The power law of the AIJ's Recommendations for Loads on Buildings (1993), with A0 = {a0} cm/s². Its "
        "exponent is inferred from the EQRES paper's results.",
        "日本建築学会「建築物荷重指針」（1993）の式（A0 = {a0} cm/s²）による。"
        "式の指数は EQRES 論文の計算結果から逆算した値である。",
    ),
    "table": Text(
        "A given hazard curve{origin}, interpolated on logarithmic axes.",
        "評価者が与えたハザード曲線{origin}を両対数で補間した。",
    ),
    "none": Text(
        "No hazard curve is used: the motion is a given one.",
        "ハザード曲線は用いず、想定した地震動で評価した。",
    ),
}
_OF_EARTHQUAKES = Text(
    "The faults and earthquakes are those of a screening model of Japan, simplified from J-SHIS (NIED).",
    "活断層と地震の表は、J-SHIS を簡略化した概略評価用の全国震源モデルによる。",
)
_WOOD = Text(
    "Lognormal curves by era, fitted to the Cabinet Office's for wooden buildings (2025).",
    "内閣府（2025）の木造建物の被害率曲線に当てはめた、年代別の対数正規分布による。",
)
_OWN_CURVE = Text("Lognormal curves given for this building.", "本建物について与えた対数正規分布による。")
_STANDARD_CURVES = Text(
    "Lognormal curves in PGV. The frame's medians are inferred from censuses of condominiums after the "
    "earthquakes of 2011 and 2016, and scaled by the building's strength; the mildest and the worst are "
    "assumed. The equipment's are calibrated to published PMLs.",
    "最大速度に対する対数正規分布による。架構の耐力中央値は2011年と2016年の地震のマンション被害調査から逆算し"
    "（ごく軽微と倒壊は仮定）、建物の耐力に比例させた。設備の耐力中央値は公表 PML に較正した値である。",
)
_FRAGILITY = {
    "is": Text(
        "Lognormal curves with medians in proportion to the Is value (Hayashi et al. 2000). The medians "
        "themselves are recalled, and not checked against that paper.",
        "耐力中央値が Is値に比例する対数正規分布（林ら 2000）による。"
        "中央値そのものは記憶による仮定値で、原論文とは照合していない。",
    ),
    "murao": Text(
        "Lognormal curves by structure and era, from damage in the 1995 Kobe earthquake (Murao and Yamazaki "
        "2000).",
        "1995年兵庫県南部地震の被害に基づく、構造・年代別の対数正規分布（村尾・山崎 2000）による。",
    ),
    "after_1994": Text(
        "In each state, the stronger of the curve for Is 0.6 (Hayashi et al. 2000, with medians that are "
        "recalled and not checked) and that for RC of 1982-94 (Murao and Yamazaki 2000).",
        "Is値 0.6 の曲線（林ら 2000。中央値は記憶による仮定値）と1982〜94年の RC造の曲線（村尾・山崎 2000）の"
        "うち、被災度ごとに耐力の高いほうによる。",
    ),
}
_LOSS = {
    STANDARD: Text(
        "An event tree of the frame's and the equipment's damage, which are independent at a given motion. "
        "On each path the loss is uniform over a range. The ranges are calibrated to published PMLs.",
        "架構と設備が同じ地震動のもとで独立に被災するとしたイベントツリーによる。各経路の損失は一定の幅で"
        "一様に分布するものとした。損失率の幅は公表 PML に較正した値である。",
    ),
    GRADED: Text(
        "The whole building takes one degree of damage, and its loss is uniform over that degree's range.",
        "建物全体の被災度ごとに損失率の幅を定め、その中で一様に分布するものとした。",
    ),
    EQRES: Text(
        "An event tree of the foundation, structure, equipment, finish and other components, which are "
        "damaged independently at a given motion (the EQRES paper's model).",
        "基礎・躯体・設備・仕上げ・その他が同じ地震動のもとで独立に被災するとしたイベントツリー"
        "（EQRES 論文のモデル）による。",
    ),
}
_PML = {
    "exact": Text(
        "The {p} point of the event tree's losses.", "イベントツリーの損失分布の{p}非超過値とした。"
    ),
    "beta": Text(
        "The {p} point of a beta distribution with the event tree's mean and variance.",
        "イベントツリーの平均と分散をもつベータ分布の{p}非超過値とした。",
    ),
    "factor": Text("{k} × NEL, at most the replacement cost.", "NEL の {k} 倍（再調達価格が上限）とした。"),
    IN_SCENARIO: Text(
        "Earthquakes are ranked by mean loss. PML is the {p} loss in those about the rank at which their "
        "summed rate reaches that of the return period.",
        "地震を平均損失の大きい順に並べ、発生頻度の累計が再現期間に達する順位の前後の地震について、"
        "{p}非超過損失額を求めた。",
    ),
    ON_RISK_CURVE: Text(
        "The event tree's losses are integrated over the hazard curve, and read at the return period.",
        "イベントツリーの損失分布をハザード曲線で積分し、再現期間に対応する損失額を求めた。",
    ),
}
_DOWNTIME = Text(
    "Each path closes the building for a share of the {days} days that rebuilding takes{how}.",
    "再建の工期を {days} 日{how}とし、経路ごとにその一定割合を営業停止日数とした。",
)
_EQUIPMENT_DAYS = Text(
    "Where the equipment takes longer to repair, its days are taken.",
    "設備の復旧日数のほうが長い経路では、その日数とした。",
)
_FROM_COST = Text(" (assumed from the cost)", "（再調達価格からの仮定）")
_LEFT_OUT = Text(
    "Fire, tsunami, liquefaction, landslide, fault displacement, long-period motion, aftershocks, "
    "casualties, contents that have no cost set, and the rise in prices after a disaster.",
    "火災、津波、液状化、斜面崩壊、断層変位、長周期地震動、余震、人的被害、価格を設定していない収容物、"
    "災害後の物価上昇。",
)
_TREE = Text("Event tree", "イベントツリー")
_TREE_TITLE = Text("The paths of the event tree, at {motion}", "イベントツリーの経路（{motion}）")
_TREE_NOTE = Text(
    "Losses are shares of the replacement cost. Chance times mean loss, summed over the paths, is NEL.",
    "損失率は再調達価格に対する割合。発生確率 × 平均損失率の合計が NEL である。",
)
_SOME_PATHS = Text(
    "Of the {n:,} paths, the {m} that add most to NEL are listed. The total is of all.",
    "全 {n:,} 経路のうち、NEL への寄与が大きい {m} 経路を示す。合計は全経路の値である。",
)
_CHANCE = Field("chance", Text("Chance", "発生確率"), "raw")
_LOSS_FROM = Field("low", Text("Loss from", "損失率の下限"), "ratio", digits=1)
_LOSS_TO = Field("high", Text("Loss to", "損失率の上限"), "ratio", digits=1)
_MEAN_LOSS = labelled(results.LOSS_SHARE, "Mean loss", "平均損失率", 1)
_RISK = Field("risk", Text("Chance × mean loss", "発生確率 ×\n平均損失率"), "ratio", digits=2)
_DAYS = Field("days", Text("Downtime (days)", "営業停止日数"), digits=0)


def blocks(building: Building) -> Iterator[Block]:
    yield Heading(chapters.METHOD, "appendix")
    yield Facts(list(_method(building)))
    yield Heading(_TREE, "appendix")
    yield from _event_tree(building)
    yield from closing.constants(_constants(building))


def _method(building: Building) -> Iterator[tuple[Text, Words]]:
    """Yield a heading and a few sentences for each step of the assessment."""
    yield chapters.HAZARD, _hazard(building)
    yield Text("Damage", "被災度"), _damage(building)
    yield Text("Loss", "損失"), _loss(building)
    yield Text("PML", "PML"), _pml(building)
    if building.has("downtime_days"):
        yield results.DOWNTIME_DAYS.label, _downtime(building)
    yield chapters.LEFT_OUT, _LEFT_OUT
    yield closing.SOFTWARE


def _hazard(building: Building) -> Text:
    book = building.request.workbook
    origin: Words = hazard_origin(book) if book else ""
    if origin:
        origin = Text(" ({o})", "（{o}）").format(o=origin)
    source = building["hazard_source"]
    words = _HAZARD[source].format(a0=f"{building.given('a0') or 0:g}", origin=origin)
    if building.in_japan_model and source != "japan":
        return join([words, _OF_EARTHQUAKES], SENTENCES)
    return words


def _damage(building: Building) -> Text:
    method = building["fragility_method"]
    if method == "curve":
        return _OWN_CURVE
    if method == "wood":
        return _WOOD
    if building["loss_model"] == STANDARD:
        return _STANDARD_CURVES
    return _FRAGILITY[method]


def _loss(building: Building) -> Text:
    if building["fragility_method"] == "wood":  # one whole, under any model
        return _LOSS[GRADED]
    return _LOSS[building["loss_model"]]


def _pml(building: Building) -> Text:
    key = building["pml_definition"]
    if key == AT_MOTION:
        key = building["pml_method"]
    rule = building.inputs.rule.take(np.array([building.row]))
    factor = float(np.ravel(rule.factor)[0])
    return _PML[key].format(p=building.percent, k=rounded(factor, 2))


def _downtime(building: Building) -> Text:
    how = "" if building.given("construction_days") else _FROM_COST
    sentences = [_DOWNTIME.format(days=rounded(building["construction_days"], 0), how=how)]
    if building["loss_model"] == STANDARD and building["fragility_method"] != "wood":
        sentences.append(_EQUIPMENT_DAYS)
    return join(sentences, SENTENCES)


def _event_tree(building: Building) -> Iterator[Block]:
    """Yield the table of the paths that add most to NEL, which ends in a row of totals."""
    tree = building.tree
    risk = tree.probability * tree.loss / building.total
    paths = np.sort(np.argsort(-risk, kind="stable")[:_MOST_PATHS])

    def ratios(losses: Floats) -> Floats:
        return np.append(losses[paths] / building.total, np.nan)

    columns = _state_columns(building, paths)
    columns[_CHANCE] = [*(chance_text(chance, 2) for chance in tree.probability[paths]), "100%"]
    if tree.width.any():
        columns[_LOSS_FROM] = ratios(tree.loss - tree.width / 2)
        columns[_LOSS_TO] = ratios(tree.loss + tree.width / 2)
    columns[_MEAN_LOSS] = ratios(tree.loss)
    columns[_RISK] = np.append(risk[paths], risk.sum())
    if building.has("downtime_days"):
        columns[_DAYS] = np.append(tree.downtime_days[paths], np.nan)
    if len(paths) < len(risk):
        yield Paragraph(_SOME_PATHS.format(n=len(risk), m=len(paths)))
    listing = building.listing(_TREE_TITLE.format(motion=building.motion_name), columns, _TREE_NOTE)
    yield replace(listing, ends_in_total=True)


def _state_columns(building: Building, paths: Ints) -> dict[Field, Any]:
    """Return each component's damage state on these paths. The first column ends in the word "Total"."""
    inputs, row = building.inputs, building.row
    columns: dict[Field, Any] = {}
    for component in range(len(COMPONENTS)):
        labels = state_labels(inputs, row, component)
        if len(labels) == 1:  # the component has no damage states
            continue
        key = component_key(inputs, row, component)
        heading = label_of(results.COMPONENT, key)
        assert isinstance(heading, Text)
        states = branch_labels(labels, building.tree.states[paths, component])
        last_cell = None if columns else Text("Total", "合計")
        columns[Field(key, heading, "text")] = [*states, last_cell]
    return columns


def _constants(building: Building) -> list[Assumption]:
    """Return the run's constants, less those that only other buildings or other PML methods rest on."""
    inputs, constants = building.inputs, building.request.constants
    others = [constant for constant, rows in inputs.buildings.used.masks.items() if not rows[building.row]]
    if building["pml_method"] != "factor":
        others.append(PML_FACTOR)
    if building["pml_definition"] != IN_SCENARIO and building["reported_pml_definition"] != IN_SCENARIO:
        others.append(SCENARIO_SPREAD)
    left_out = {constant.key for constant in others}
    if building.row not in inputs.places.borings:
        left_out |= _BORING_KEYS
    if not building.in_japan_model and building["hazard_source"] != "japan":
        left_out |= _JAPAN_KEYS
    if not inputs.places.by_address[building.row]:
        left_out.add("positions")
    if building["ground_source"] not in ("mesh", "municipality", "boring"):
        left_out.add("ground:japan")
    listed = [item for item in constants.used() if item.key not in left_out]
    if has_intensity(building):
        listed += map(constants.describe, intensity.CONSTANTS)
    return list({item.key: item for item in listed}.values())
