"""What the engineer states in a report. It is printed as typed, and changes no figure."""

from __future__ import annotations

from eqres_xl.spec.fields import Field, Naming
from eqres_xl.spec.text import Text

USUAL_THRESHOLD = 0.15  # of PML


def _stated(key: str, label: Text, help: Text, aliases: tuple[str, ...]) -> Field:
    """A raw cell, so that line breaks, full-width letters and dates stay as they were typed."""
    return Field(key, label, "raw", help=help, aliases=aliases, naming=Naming(lenient=True))


ADDRESSEE = _stated(
    "addressee",
    Text("Addressee", "宛名"),
    Text("To whom the report is addressed.", "報告書の宛名。敬称も含めて入力します。"),
    ("宛先", "提出先", "依頼者"),
)
DOCUMENTS_REVIEWED = _stated(
    "documents_reviewed",
    Text("Documents reviewed", "確認資料"),
    Text(
        "The drawings and reports that were read, one a line.",
        "確認した図面や報告書。1行に1件ずつ入力します。",
    ),
    ("参照資料", "受領資料", "貸与資料", "調査資料"),
)
SITE_VISIT = _stated(
    "site_visit",
    Text("Site visit", "現地調査"),
    Text("Its date, and what was seen.", "現地調査の実施日と内容。"),
    ("現地調査日", "現地確認", "現地調査結果"),
)
REMARKS = _stated(
    "report_remarks",
    Text("Engineer's remarks", "所見"),
    Text("Printed in the report, at any length.", "報告書に記載する所見。長さの制限はありません。"),
    ("総合所見", "技術者所見", "評価者所見"),
)
FIRM = _stated(
    "report_firm",
    Text("Issued by", "作成会社"),
    Text("The firm that issues the report.", "報告書を発行する会社。"),
    ("発行者",),
)
AUTHOR = _stated(
    "report_author",
    Text("Author", "作成者"),
    Text("Who wrote the report, with any qualification.", "報告書の作成者。資格も記入できます。"),
    ("prepared by", "報告書作成者"),
)
CHECKER = _stated(
    "report_checker",
    Text("Checker", "照査者"),
    Text("Who checked the report.", "報告書の照査者。"),
    ("checked by", "検印者"),
)
DATE = _stated(
    "report_date",
    Text("Date of the report", "報告日"),
    Text("The date that the report bears.", "報告書に記載する日付。"),
    ("作成日", "報告書作成日"),
)
FOUNDATION_TYPE = _stated(
    "foundation_type",
    Text("Foundation type", "基礎形式"),
    Text(
        "Such as piles. It is printed, and changes no figure.", "杭基礎など。報告書に記載するだけの項目です。"
    ),
    ("基礎種別", "基礎構造", "基礎の種類"),
)

OF_REPORT = (ADDRESSEE, DOCUMENTS_REVIEWED, SITE_VISIT, REMARKS, FIRM, AUTHOR, CHECKER, DATE)
COLUMNS = (FOUNDATION_TYPE, *OF_REPORT)


def cell_name(key: str) -> str:
    """The defined name of the cell for this column or setting, in a building workbook's report."""
    return "report_" + key.removeprefix("report_")
