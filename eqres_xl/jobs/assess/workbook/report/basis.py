"""The end of the second page: what the figures rest on and leave out, and the engineer's remarks and name."""

from __future__ import annotations

from openpyxl.styles import Alignment
from openpyxl.worksheet.datavalidation import DataValidation

from eqres_xl.jobs.assess.workbook import titles
from eqres_xl.jobs.assess.workbook.content import Content
from eqres_xl.jobs.assess.workbook.formulas import by_key, or_else
from eqres_xl.jobs.assess.workbook.report import content as own
from eqres_xl.jobs.assess.workbook.report.flow import COLUMNS, Flow, Piece, label, when_ready
from eqres_xl.jobs.assess.workbook.report.wording import listed
from eqres_xl.reports.xlsx.styles import put
from eqres_xl.spec.results import LOSS_MODEL, MODEL_LEVELS
from eqres_xl.spec.text import SENTENCES, Text

_REMARKS_HEIGHT = 120  # points
_PAPER_MODEL = Text(
    "The EQRES paper's event tree, whose components are damaged independently at a given motion.",
    "各部位が同じ揺れのもとで独立に被害を受けるとした、EQRES 論文のイベントツリーによります。",
)
_WORKINGS = Text(
    "The workbook's {calculation} sheet shows the calculation, "
    "and its {assumptions} sheet each constant with its "
    "source and whether it is assumed or calibrated.",
    "計算の過程は評価ブックの「{calculation}」シートに、各定数の出典と仮定・較正の別は「{assumptions}」シートに示します。",
).format(calculation=titles.CALCULATION, assumptions=titles.ASSUMPTIONS)
_EXCLUSIONS = Text(
    "Fire, tsunami, liquefaction, landslide, fault displacement, long-period motion, aftershocks, contents "
    "with no cost given, casualties, and the rise in prices after a disaster. "
    "The figures are statistical estimates from the "
    "facts on page 1, and do not replace a seismic diagnosis.",
    "火災、津波、液状化、斜面崩壊、断層変位、長周期地震動、余震、価格の入力がない収容物、人的被害、"
    "災害後の物価上昇は含みません。建物の概要に基づく統計的な推定であり、"
    "耐震診断に代わるものではありません。",
)
_CREDITS = {
    'hazard_source="japan"': Text(
        "The hazard is a screening model, simplified from J-SHIS (NIED) and the JMA and USGS catalogues.",
        "ハザードは、防災科学技術研究所 J-SHIS と気象庁・USGS のカタログを簡略化した概略評価用モデルによる。",
    ),
    'hazard_source="jshis"': Text(
        "The hazard is that of J-SHIS (NIED, 2024).",
        "ハザードは防災科学技術研究所 J-SHIS（2024年版）による。",
    ),
    "by_address": Text(
        "The position is processed from Geolonia's address data (CC BY 4.0).",
        "位置は Geolonia 住所データ（CC BY 4.0）を加工して作成。",
    ),
    'OR(ground_source="mesh",ground_source="municipality")': Text(
        "The ground is processed from the site amplification (V3, 2014) of J-SHIS (NIED).",
        "地盤増幅率は防災科学技術研究所 J-SHIS の表層地盤（V3・2014年）を加工して作成。",
    ),
    'ground_source="online"': Text(
        "The ground and landform are those of J-SHIS (NIED).",
        "地盤増幅率と微地形区分は防災科学技術研究所 J-SHIS による。",
    ),
}
_AS_GIVEN = Text("As given.", "入力値による。")
_TYPE_HERE = Text(
    "Type here; Alt+Enter starts a new line. It is kept when the workbook is remade.",
    "ここに入力します（改行は Alt+Enter）。ブックを作り直しても引き継がれます。",
)
_DATE_FORMAT = Text("yyyy-mm-dd", 'yyyy"年"m"月"d"日"')


def write_basis(flow: Flow, content: Content) -> None:
    say = flow.say
    levels = by_key("loss_model", {key: say(words) for key, words in MODEL_LEVELS.items()}, say(_PAPER_MODEL))
    credits = [(condition, say(words)) for condition, words in _CREDITS.items()]
    lines = (
        (LOSS_MODEL.label, when_ready(levels), 36),
        (Text("Left out", "対象外"), _EXCLUSIONS, 36),
        (
            Text("Data", "使用データ"),
            when_ready(or_else(listed(flow.page, SENTENCES, credits), say(_AS_GIVEN))),
            36,
        ),
        (Text("Workings", "計算の根拠"), _WORKINGS, 26),
    )
    flow.part(Text("Basis", "評価の前提"))
    for words, value, height in lines:
        flow.row(height, [label(7, words), Piece(COLUMNS - 7, value, size=8)])
    _signature(flow, content)


def _signature(flow: Flow, content: Content) -> None:
    page = flow.page
    flow.part(Text("Engineer's remarks", "所見"))
    (remarks,) = flow.row(_REMARKS_HEIGHT, [Piece(COLUMNS, "", "boxed")])
    flow.row(8)
    _, firm = flow.row(24, [label(7, Text("Firm", "会社名")), Piece(41, "", "boxed")])
    _, author, _, day = flow.row(
        24,
        [
            label(7, Text("Name", "作成者")),
            Piece(23, "", "boxed"),
            label(6, Text("Date", "作成日")),
            Piece(12, "", "boxed"),
        ],
    )
    prompt = DataValidation(showInputMessage=True, prompt=_TYPE_HERE(page.lang))
    page.sheet.add_data_validation(prompt)
    for name, cell in {own.REMARKS: remarks, own.FIRM: firm, own.AUTHOR: author, own.DATE: day}.items():
        shown = _DATE_FORMAT(page.lang) if cell is day else "@"
        put(page.sheet, cell.row, cell.column, content.own_words.get(name), "boxed", shown)
        page.resize(cell, 9 if cell is remarks else 10)
        cell.alignment = Alignment(horizontal="left", vertical="center", indent=1, shrink_to_fit=True)
        page.name(name, cell.row, cell.column)
        prompt.add(cell)
    remarks.alignment = Alignment(vertical="top", wrap_text=True)
