"""The earthquake chapter of an engineering report, for each building of an assessment."""

from __future__ import annotations

from collections.abc import Iterator

from eqres_xl.inputs.assessment.load import Inputs
from eqres_xl.inputs.buildings.abroad import ABROAD
from eqres_xl.inputs.particulars import opening, review
from eqres_xl.jobs.assess.chapter import appendix, conclusion, losses, outline, site
from eqres_xl.jobs.assess.chapter.building import Building
from eqres_xl.running.job import Request
from eqres_xl.spec.pages import Document
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Text

MAX_REPORTS = 100
TITLE = Text("Earthquake risk assessment", "地震リスク評価報告書")
_TOO_MANY = Text(
    "There are {n:,} buildings, and one file holds the reports of at most {limit}. Split the table, or save "
    "the results as .xlsx. For a fund's report, use eqres portfolio.",
    "建物が {n:,} 棟ありますが、1つのファイルに収められる報告書は {limit} 棟分までです。"
    "表を分けるか、.xlsx で保存してください。ファンド全体の報告書は eqres portfolio で作成できます。",
)


def chapters(request: Request, inputs: Inputs, report: Report) -> Iterator[Document]:
    """Yield each building's report. Raise InputError for too many buildings."""
    table = inputs.table
    if len(table) > MAX_REPORTS:
        raise request.findings.fail(_TOO_MANY.format(n=len(table), limit=MAX_REPORTS), table.place())
    progress = request.stage(Text("Writing reports", "報告書を作成中"))
    for row, results in enumerate(report.tables[0].records()):
        yield _chapter(Building(request, inputs, report, row, results))
        progress(row + 1, len(table))


def _chapter(building: Building) -> Document:
    blocks = [
        *opening(building.stated, building.name),
        *conclusion.blocks(building),
        *outline.blocks(building),
        *site.blocks(building),
        *losses.blocks(building),
        *conclusion.limitations(building),
        *review(building.stated),
        *appendix.blocks(building),
    ]
    alerts = []
    if ABROAD in building["warnings"]:
        alerts.append(ABROAD)
    return Document(TITLE, alerts, blocks)
