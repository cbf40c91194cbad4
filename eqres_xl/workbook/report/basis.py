"""The end of the second page: what the figures rest on and leave out, and the engineer's remarks and name."""

from __future__ import annotations

from collections.abc import Mapping

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.worksheet.datavalidation import DataValidation

from eqres_xl.reports.xlsx.styles import put
from eqres_xl.running.report_options import PML_THRESHOLD, WORD_TEMPLATE
from eqres_xl.spec import particulars
from eqres_xl.spec.results import LOSS_MODEL, MODEL_LEVELS
from eqres_xl.spec.text import SENTENCES, Text
from eqres_xl.workbook import titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import by_key, or_else
from eqres_xl.workbook.report.flow import COLUMNS, LINE, Flow, Piece, label, when_ready
from eqres_xl.workbook.report.wording import join_if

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
    "Type here; Alt+Enter starts a new line. The Word report prints all of it, at any length.",
    "ここに入力します（改行は Alt+Enter）。枠に収まらない長さでも、Word の報告書には全文を記載します。",
)
_FOR_WORD = Text(
    "For the full report in Word or PDF, which the ribbon's Save results to a file writes (not printed here)",
    "Word・PDF の報告書（リボンの「結果をファイルに保存」）に記載する事項（このシートでは印刷されません）",
)
# Each with its label and the height of its row.
_WORD_CELLS = {
    particulars.ADDRESSEE.key: (particulars.ADDRESSEE.label, 24),
    particulars.FOUNDATION_TYPE.key: (particulars.FOUNDATION_TYPE.label, 24),
    particulars.DOCUMENTS_REVIEWED.key: (particulars.DOCUMENTS_REVIEWED.label, 72),
    particulars.SITE_VISIT.key: (particulars.SITE_VISIT.label, 48),
    particulars.CHECKER.key: (particulars.CHECKER.label, 24),
    PML_THRESHOLD.key: (PML_THRESHOLD.label, 24),
    WORD_TEMPLATE.key: (WORD_TEMPLATE.path_label, 24),
}
_DATE_FORMAT = Text("yyyy-mm-dd", 'yyyy"年"m"月"d"日"')


def write_basis(flow: Flow, content: Content) -> None:
    """Write the model, what is left out, the sources of data, and the block that the engineer signs."""
    say = flow.say
    levels = by_key("loss_model", {key: say(words) for key, words in MODEL_LEVELS.items()}, say(_PAPER_MODEL))
    credits = [(condition, say(words)) for condition, words in _CREDITS.items()]
    data_sources = or_else(join_if(flow.page, SENTENCES, credits), say(_AS_GIVEN))
    lines = (
        (LOSS_MODEL.label, when_ready(levels), 36),
        (Text("Left out", "対象外"), _EXCLUSIONS, 36),
        (Text("Data", "使用データ"), when_ready(data_sources), 36),
        (Text("Workings", "計算の根拠"), _WORKINGS, 26),
    )
    flow.subheading(Text("Basis", "評価の前提"))
    for words, value, height in lines:
        flow.row(height, [label(7, words), Piece(COLUMNS - 7, value, side="left", size=8)])
    _write_signature(flow, content)


def _write_signature(flow: Flow, content: Content) -> None:
    page = flow.page
    flow.subheading(Text("Engineer's remarks", "所見"))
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
    typed = {
        particulars.REMARKS: remarks,
        particulars.FIRM: firm,
        particulars.AUTHOR: author,
        particulars.DATE: day,
    }
    _make_inputs(flow, content, {field.key: cell for field, cell in typed.items()})
    for cell in (firm, author, day):
        page.resize(cell, 10)


def write_word_cells(flow: Flow, content: Content) -> None:
    """Write, under the printed pages, the cells that only the Word report uses."""
    flow.row(2 * LINE)
    flow.subheading(_FOR_WORD)
    cells = {}
    for key, (words, height) in _WORD_CELLS.items():
        _, cells[key] = flow.row(height, [label(12, words), Piece(COLUMNS - 12, "", "boxed")])
    _make_inputs(flow, content, cells)


def _make_inputs(flow: Flow, content: Content, cells: Mapping[str, Cell]) -> None:
    """Turn these cells into named inputs. Each is filed under the key of its column or setting."""
    page = flow.page
    prompt = DataValidation(showInputMessage=True, prompt=_TYPE_HERE(page.lang))
    page.sheet.add_data_validation(prompt)
    formats = {particulars.DATE.key: _DATE_FORMAT(page.lang), PML_THRESHOLD.key: "0.0%"}
    for key, cell in cells.items():
        name = particulars.cell_name(key)
        put(
            page.sheet,
            cell.row,
            cell.column,
            content.report_entries.get(name),
            "boxed",
            formats.get(key, "@"),
        )
        page.resize(cell, 9)
        vertical = "top" if key == particulars.REMARKS.key else "center"
        cell.alignment = Alignment(horizontal="left", vertical=vertical, wrap_text=True)
        page.name(name, cell.row, cell.column)
        prompt.add(cell)
