"""The buildings' reports for a PDF: a workbook each, made in memory."""

from __future__ import annotations

from openpyxl import Workbook

from eqres_xl.jobs.assess.inputs import Inputs
from eqres_xl.jobs.assess.workbook import titles
from eqres_xl.jobs.assess.workbook.build import build_workbook
from eqres_xl.jobs.assess.workbook.from_tables import contents_of
from eqres_xl.jobs.assess.workbook.packing import can_store_values, with_values
from eqres_xl.jobs.job import Request
from eqres_xl.spec.text import Lang, Text

MAX_REPORTS = 50
_TOO_MANY = Text(
    "There are {n:,} buildings, and a PDF holds the reports of at most {limit}. Split the table, or save the "
    "results as .xlsx. For a fund's report, use eqres portfolio.",
    "建物が {n:,} 棟ありますが、1つの PDF に収められる報告書は {limit} 棟分までです。"
    "表を分けるか、.xlsx で保存してください。ファンド全体の報告書は eqres portfolio で作成できます。",
)
_NO_CALCULATOR = Text(
    "A building's PDF needs the package formualizer, which is not installed. Make the workbook (eqres new "
    "--from), and print it from Excel.",
    "建物の PDF の作成に必要なパッケージ formualizer がインストールされていません。"
    "ブックを作成し（eqres new --from）、Excel から印刷してください。",
)


def report_only(book: Workbook) -> Workbook:
    """The PDF holds every sheet that has a print area, so the others lose theirs."""
    for sheet in book:
        if sheet.title not in titles.RESULTS:
            sheet.print_area = None
    return book


def report_workbooks(request: Request, inputs: Inputs, lang: Lang) -> list[bytes]:
    """Raises InputError for too many buildings, or for one that no workbook can hold."""
    table = inputs.table
    if len(table) > MAX_REPORTS:
        raise request.findings.fail(_TOO_MANY.format(n=len(table), limit=MAX_REPORTS), table.place())
    if not can_store_values():
        raise request.findings.fail(_NO_CALCULATOR, table.place())
    progress = request.stage(Text("Writing reports", "報告書を作成中"))
    workbooks = []
    for content in contents_of(request, inputs):
        workbooks.append(with_values(report_only(build_workbook(content, lang))))
        progress(len(workbooks), len(table))
    return workbooks
