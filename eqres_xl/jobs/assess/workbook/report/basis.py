"""The last page: method, assumed constants, exclusions, versions, and the engineer's remarks and name."""

from __future__ import annotations

from openpyxl.styles import Alignment
from openpyxl.utils.cell import range_to_tuple
from openpyxl.worksheet.datavalidation import DataValidation

from eqres_xl import __version__
from eqres_xl.jobs.assess.workbook import titles
from eqres_xl.jobs.assess.workbook.assumptions_sheet import IN_USE
from eqres_xl.jobs.assess.workbook.content import Content
from eqres_xl.jobs.assess.workbook.formulas import by_key, or_else, quoted
from eqres_xl.jobs.assess.workbook.report import content as own
from eqres_xl.jobs.assess.workbook.report import wording
from eqres_xl.jobs.assess.workbook.report.flow import COLUMNS, LINE, Flow, Formula, Piece, label, when_ready
from eqres_xl.jobs.assess.workbook.report.wording import listed, only_if
from eqres_xl.jobs.assess.workbook.stored import AT_THE_MOTION
from eqres_xl.reports.xlsx.book import PRODUCT
from eqres_xl.reports.xlsx.styles import put
from eqres_xl.spec.constants import STATUS_LABELS, Status
from eqres_xl.spec.results import MODEL_LEVELS
from eqres_xl.spec.text import SENTENCES, Text
from eqres_xl.spec.workbooks import FORMAT_VERSION

_LISTED_ROWS = 19  # of constants, two abreast
_REMARKS_HEIGHT = 110  # points
_HAZARD = {
    "japan": Text(
        "The software's screening model of Japan: faults and subduction earthquakes simplified from J-SHIS "
        "(NIED, 2017), a background from the JMA and USGS catalogues, and the equation of Si and Midorikawa "
        "(1999).",
        "使用ソフト内蔵の概略評価用モデル。活断層と海溝型地震は防災科学技術研究所 "
        "J-SHIS（2017年版）を簡略化し、背景地震は気象庁と USGS のカタログから作成。"
        "距離減衰式は司・翠川（1999）。",
    ),
    "jshis": Text(
        "The curve of the 2024 National Seismic Hazard Map for the site's mesh, from J-SHIS (NIED).",
        "防災科学技術研究所 J-SHIS による、全国地震動予測地図 2024年版の当該メッシュのハザードカーブ。",
    ),
    "aij": Text(
        "The power law of the AIJ's Recommendations for Loads on Buildings (1993), from the basic peak "
        "acceleration A0.",
        "日本建築学会「建築物荷重指針」（1993）の式により、基本最大加速度 A0 から求めています。",
    ),
    "none": Text(
        "No hazard curve: the motion is a given scenario's.",
        "ハザード曲線は用いず、想定した地震動で評価しています。",
    ),
}
_FROM_TABLE = Text(
    "A given hazard curve ({origin}), interpolated on logarithmic axes.",
    "与えられたハザード曲線（{origin}）を両対数で補間しています。",
)
_FRAGILITY = {
    "is": Text(
        "Lognormal curves with medians in proportion to the Is value (Hayashi et al. 2000).",
        "耐力中央値が Is値に比例する対数正規分布（林ら 2000）。",
    ),
    "murao": Text(
        "Lognormal curves by structure and era, from damage in the 1995 Kobe earthquake (Murao and Yamazaki "
        "2000).",
        "1995年兵庫県南部地震の被害に基づく、構造・年代別の対数正規分布（村尾・山崎 2000）。",
    ),
    "after_1994": Text(
        "For a building after 1994: in each state the stronger of the curve for Is 0.6 (Hayashi et al. "
        "2000) and that for RC of 1982-94 (Murao and Yamazaki 2000).",
        "1995年以降の建物として、Is値 0.6（林ら 2000）と1982〜94年の RC造（村尾・山崎 2000）の曲線のうち、"
        "被害状態ごとに耐力の高いほうを採用。",
    ),
    "wood": Text(
        "Lognormal curves by era, fitted to the Cabinet Office's for wooden buildings (2025).",
        "内閣府（2025）の木造建物の被害率曲線に当てはめた、年代別の対数正規分布。",
    ),
    "curve": Text("Lognormal curves given for this building.", "この建物について与えられた対数正規分布。"),
}
_STANDARD_FRAME = Text(
    "Lognormal curves of the frame, inferred from two censuses of damaged condominiums, and of the equipment. "
    "The frame's medians are scaled by {by}.",
    "架構（マンション被害の悉皆調査2件から逆算）と設備の対数正規分布。架構の耐力中央値は{by}に応じて定めています。",
)
_SCALED_BY = {
    "is": Text("the Is value", " Is値"),
    "qu_qun": Text("Qu/Qun and the zone factor", "保有水平耐力比と地域係数"),
    "new_code": Text("the zone factor, for a building of the 1981 code", "、新耐震の建物として地域係数"),
    "murao": Text(
        "the zone factor and the era (after Murao and Yamazaki 2000)", "地域係数と建築年代（村尾・山崎 2000）"
    ),
}
_LOSS = {
    "standard": Text(
        "An event tree of the frame and the equipment, with a range of loss for each part; wood has one branch. "
        "{level}",
        "架構と設備のイベントツリー（木造は建物全体の1分岐）で、部位ごとの損失率に幅をもたせています。{level}",
    ).format(level=MODEL_LEVELS["standard"]),
    "graded": Text(
        "The whole building takes one damage state, and its loss is spread evenly over that state's range. "
        "{level}",
        "建物全体の被害状態ごとに損失率の幅を定め、その中で一様に分布するものとしています。{level}",
    ).format(level=MODEL_LEVELS["graded"]),
    "eqres": Text(
        "An event tree of the foundation, structure, equipment, finishes and other parts, which are damaged "
        "independently at a given motion (the EQRES paper's model).",
        "基礎・躯体・設備・仕上げ・その他の各部位が、同じ揺れのもとで独立に被害を受けるとした"
        "イベントツリー（EQRES 論文のモデル）によります。",
    ),
}
_PML = {
    "exact": Text(
        "The {p} point of the loss distribution itself.", "損失の確率分布から直接求めた{p}非超過値。"
    ),
    "beta": Text(
        "The {p} point of a beta distribution with the loss's mean and variance.",
        "損失の平均と分散をもつベータ分布の{p}非超過値。",
    ),
}
_BY_DEFINITION = Text("From the loss distribution itself ({d}).", "損失の確率分布から直接求めた値（{d}）。")
_BY_FACTOR = Text("{k} × NEL, at most the replacement cost.", "NEL の{k}倍（再調達価格が上限）。")
_SCENARIO = Text(
    "For the scenario PML, earthquakes are ranked by mean loss, and the one taken at which their summed rate "
    "reaches that of the return period.",
    "シナリオPML は、地震を平均損失の大きい順に並べ、"
    "発生頻度の累計が再現期間に対応する値に達する地震によります。",
)
_EXCLUSIONS = Text(
    "Fire, tsunami, liquefaction, landslide, fault displacement, long-period motion, aftershocks, contents "
    "with no cost given, casualties, and the rise in prices after a disaster. The figures are statistical estimates from the "
    "facts on page 1, and do not replace a seismic diagnosis.",
    "火災、津波、液状化、斜面崩壊、断層変位、長周期地震動、余震、価格の入力がない収容物、人的被害、"
    "災害後の物価上昇は含みません。建物の概要に基づく統計的な推定であり、"
    "耐震診断に代わるものではありません。",
)
_CREDITS = {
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
_VERSIONS = Text(
    "{product} {version}, workbook format {format}", "{product} {version}（ブック形式 {format}）"
).format(product=PRODUCT, version=__version__, format=FORMAT_VERSION)
_CONSTANTS_NOTE = Text(
    "The results rest on these {n} values, which are assumed, inferred (†), calibrated (‡) or set by "
    "the user (*). The workbook's {sheet} sheet gives every constant with its source.",
    "この結果は、仮定・逆算（†）・較正（‡）・利用者指定（*）による次の{n}件の値に依拠します。"
    "出典は評価ブックの「{sheet}」シートに記載しています。",
)
_MORE = Text("and {n} more", "ほか {n} 件")
_MARKS: dict[Status, str] = {"assumed": "", "inferred": " †", "calibrated": " ‡", "user": " *"}
_TYPE_HERE = Text(
    "Type here; Alt+Enter starts a new line. It is kept when the workbook is remade.",
    "ここに入力します（改行は Alt+Enter）。ブックを作り直しても引き継がれます。",
)
_DATE_FORMAT = Text("yyyy-mm-dd", 'yyyy"年"m"月"d"日"')


def write_basis(flow: Flow, content: Content) -> None:
    flow.chapter(Text("Basis of the assessment", "評価の方法と前提"))
    _method(flow, content)
    _constants(flow)
    _signature(flow, content)


def _method(flow: Flow, content: Content) -> None:
    say = flow.say

    def chosen(cell: str, wordings: dict[str, Text], otherwise: str = '""') -> str:
        return by_key(cell, {key: say(words) for key, words in wordings.items()}, otherwise)

    origin = or_else("TRIM(hazard_origin)", say(Text("source not stated", "出典の記載なし")))
    quantiles = {key: say(words, p=wording.CONFIDENCE_PERCENT) for key, words in _PML.items()}
    pml = by_key("pml_method", quantiles, say(_BY_FACTOR, k="FIXED(use_pml_factor,2)"))
    pml = f"IF({AT_THE_MOTION},{pml},{say(_BY_DEFINITION, d='use_pml_definition')})"
    scaled = {key: say(_STANDARD_FRAME.format(by=words)) for key, words in _SCALED_BY.items()}
    fragility = chosen("structure_method", _FRAGILITY)
    fragility = f"IF(AND(takes_design),{by_key('structure_method', scaled, fragility)},{fragility})"
    if content.report.site:
        pml += "&" + say(Text(" " + _SCENARIO.en, _SCENARIO.ja))
    credits = [(condition, say(words)) for condition, words in _CREDITS.items()]
    lines = (
        (
            Text("Hazard", "ハザード"),
            when_ready(chosen("hazard_source", _HAZARD, say(_FROM_TABLE, origin=origin))),
            28,
        ),
        (Text("Damage", "被害"), when_ready(fragility), 28),
        (Text("Loss", "損失"), when_ready(chosen("loss_model", _LOSS)), 50),
        ("PML", when_ready(pml), 28),
        (Text("Left out", "対象外"), _EXCLUSIONS, 38),
        (
            Text("Site data", "位置・地盤"),
            when_ready(or_else(listed(flow.page, SENTENCES, credits), say(_AS_GIVEN))),
            28,
        ),
        (Text("Version", "使用ソフト"), _VERSIONS, LINE),
    )
    for words, value, height in lines:
        flow.row(height, [label(7, words), Piece(COLUMNS - 7, value, size=8)])


def _constants(flow: Flow) -> None:
    """Each place in the list finds the next constant in use after the one before it."""
    page = flow.page
    _, (_, first, _, last) = range_to_tuple(page.target("constants_in_use"))
    statuses = {page.say(STATUS_LABELS[key]): quoted(mark) for key, mark in _MARKS.items()}
    ranks = flow.tally(
        "report_constant_ranks",
        [
            f"AND(INDEX(constants_in_use,{line})={quoted(IN_USE)},"
            f"OR({','.join(f'INDEX(constant_statuses,{line})={status}' for status in statuses)}))"
            for line in range(1, last - first + 2)
        ],
    )
    count, places = f"MAX({ranks})", 2 * _LISTED_ROWS

    def entry(rank: int) -> list[Piece]:
        name, value, unit, status = (
            f"INDEX(constant_{what},MATCH({rank},{ranks},0))"
            for what in ("labels", "values", "units", "statuses")
        )
        mark = "&".join(only_if(f"{status}={words}", sign) for words, sign in statuses.items())
        words, amount = f"{name}&{mark}", f'TRIM(IF(ISNUMBER({value}),ROUND({value},3),{value})&" "&{unit})'
        if rank == places:
            words = f"IF({count}>{places},{flow.say(_MORE, n=f'({count}-{places - 1})')},{words})"
            amount = only_if(f"{count}={places}", amount)
        words, amount = (Formula(only_if(f"{count}>={rank}", text)) for text in (words, amount))
        return [
            Piece(19, words, "text", side="left", size=8, one_line=True),
            Piece(5, amount, "text", side="right", size=8, one_line=True),
        ]

    flow.part(Text("Assumed constants in use", "使用した仮定値"))
    note = flow.say(_CONSTANTS_NOTE.format(sheet=titles.ASSUMPTIONS, n="{n}"), n=count)
    flow.paragraph(26, Formula(only_if("ready", note)))
    for line in range(_LISTED_ROWS):
        flow.row(12.5, [*entry(2 * line + 1), *entry(2 * line + 2)])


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
        put(page.sheet, cell.row, cell.column, content.report.own_words.get(name), "boxed", shown)
        page.resize(cell, 9 if cell is remarks else 10)
        cell.alignment = Alignment(horizontal="left", vertical="center", indent=1, shrink_to_fit=True)
        page.name(name, cell.row, cell.column)
        prompt.add(cell)
    remarks.alignment = Alignment(vertical="top", wrap_text=True)
