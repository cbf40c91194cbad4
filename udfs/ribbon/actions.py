"""What each button does. An action returns the steps that the VBA then takes in Excel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from eqres_xl.running.job import Job
from eqres_xl.spec import places, workbooks
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.figures import Figure, Picture, Series
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import Text, Words, join, say

from ..protocol import Step
from .messages import paragraphs, report_warnings, warning_paragraphs
from .open_workbook import ONLINE, Press

_RETROFIT = "retrofit"  # in the key of a table that compares one, and in a figure's key or series

_CHARTS = Text("Charts", "グラフ")
_COMPARISON = Text("Before and after retrofit", "補強前後の比較")
_ON_INPUT_SHEET = Text(
    "A building workbook keeps its settings on its Input sheet.",
    "1棟用のブックでは、計算条件も「入力」シートで指定します。",
)
_LOCKED = Text(
    "The workbook's structure is protected, so the Settings sheet cannot be added. Unprotect it on the "
    "Review tab.",
    "ブックの構成が保護されているため、「設定」シートを追加できません。「校閲」タブで保護を解除してください。",
)
_NOTHING_TO_LOOK_UP = Text(
    '"{job}" has nothing to look up online.', "「{job}」には、オンラインで取得する項目がありません。"
)
_CONNECTS = Text(
    'This runs "{job}" with each address placed at its town, and with ground and hazard from J-SHIS.',
    "住所を町丁目まで特定し、J-SHIS の地盤とハザードを取得して「{job}」を計算します。",
)
_GO_ONLINE = Text(
    "The replies are kept in the workbook, so later runs need no connection. Connect to the internet?",
    "取得した内容はブックに記録し、次回からは接続せずに使います。インターネットに接続しますか？",
)
_NO_FIGURES = Text("These results have no chart or map.", "この結果には図がありません。")
_NO_RETROFIT = Text(
    "No retrofit is given. For a building, fill in the Is value after retrofit and the retrofit cost.",
    "補強の条件が入力されていません。建物の補強後の Is 値と補強費用を入力してください。",
)
_ENGINE_WORKS = Text(
    "The ribbon reaches Python, and all {n} test calculations give their expected values. "
    "The worksheet functions need Excel for Windows.",
    "リボンから Python を呼び出せました。{n} 件の確認用の計算は、すべて期待値と一致しています。"
    "ワークシート関数は Windows 版の Excel でのみ使えます。",
)
_ENGINE_FAILS = Text(
    'These test calculations do not give their expected values: {names}. Run "eqres doctor" in Terminal.',
    "次の確認用の計算が期待値と一致しません: {names}。ターミナルで「eqres doctor」を実行してください。",
)


def new_workbook(kind: str, press: Press) -> list[Step]:
    """Open a blank template of this kind."""
    from eqres_xl.templates import create

    path = press.scratch_file(kind)
    create(kind, path, press.lang)
    return [("new", str(path))]


def pml_report(press: Press) -> list[Step]:
    """Open a building workbook for the input, with the hazard of its location and room for its tables."""
    from eqres_xl.jobs.assess import JOB
    from eqres_xl.workbook import titles, write_workbooks

    path = press.scratch_file("building")
    sources = press.sources(JOB)
    options = press.options(JOB)
    warnings: list[Text] = []
    write_workbooks(
        path, press.lang, sources, options, warnings=warnings, selected=press.selected, stage=press.stage
    )
    steps: list[Step] = [("new", str(path)), ("select", titles.RESULTS(press.lang), 1, 1)]
    if warnings:
        steps.append(_message(warning_paragraphs(warnings), press))
    return steps


def settings(press: Press) -> list[Step]:
    """Go to the Settings sheet. A workbook that has none gains one, which is then the user's own."""
    from eqres_xl.tables.building_workbook import KIND

    from .pages import write_settings
    from .placement import add_own_sheet, sheet_of

    if press.book.kind == KIND:
        return [("say", _ON_INPUT_SHEET(press.lang))]
    if name := sheet_of(workbooks.SETTINGS, press.makers):
        return [("select", name, 1, 1)]
    if press.locked:
        raise InputError(_LOCKED)
    path = press.scratch_file("settings")
    write_settings(press.job, path, press.lang)
    return add_own_sheet(path)


def online(press: Press) -> list[Step]:
    """Tell the user what would be sent, and on a Yes run the workbook's job with its online look-ups."""
    from eqres_xl.tables.building_workbook import KIND

    job = press.job
    if places.ONLINE.key not in press.options(job):
        raise InputError(_NOTHING_TO_LOOK_UP.format(job=job.title))
    if ONLINE not in press.agreed:
        question = paragraphs([_CONNECTS.format(job=job.title), places.WHAT_IS_SENT, _GO_ONLINE], press)
        return [("confirm", question, ONLINE)]
    if press.book.kind == KIND:
        return pml_report(press)
    return run(job, press)


def run(job: Job, press: Press) -> list[Step]:
    """Run a job on the open workbook, and bring in the sheets that its command would save."""
    from eqres_xl.reports.save import save

    from .placement import place_sheets

    report = press.report(job)
    path = press.scratch_file("results")
    save(report, path, press.lang)
    return place_sheets(press, path, job.name)


def charts(press: Press) -> list[Step]:
    """Add a sheet with the figures of the workbook's job."""
    report = press.report(press.job)
    figures = report.figures()
    if not figures:
        raise InputError(_NO_FIGURES)
    return _show_excerpt(press, "charts", _CHARTS, report, [], figures)


def compare_retrofit(press: Press) -> list[Step]:
    """Add a sheet with the tables and figures that compare a retrofit."""
    report = press.report(press.job)
    tables = [table for table in (*report.tables, *report.details()) if _RETROFIT in table.key and len(table)]
    if not tables:
        raise InputError(_NO_RETROFIT)
    shown = [replace(table, summary=table.summary or None) for table in tables]
    figures = [figure for figure in report.figures() if _compares_retrofit(figure)]
    return _show_excerpt(press, _RETROFIT, _COMPARISON, report, shown, figures)


def show_help(ribbon: Mapping[Text, Mapping[Text, Text]], press: Press) -> list[Step]:
    from ..help_workbook import help_bytes

    path = press.scratch_file("help")
    path.write_bytes(help_bytes(ribbon, press.lang))
    return [("new", str(path))]


def self_test(press: Press) -> list[Step]:
    """Open the self-test workbook. On a Mac, which has no worksheet functions, test them in Python."""
    from ..self_test import self_test_bytes

    if press.on_mac:
        return _test_without_formulas(press)
    path = press.scratch_file("self-test")
    path.write_bytes(self_test_bytes(press.lang))
    return [("new", str(path)), ("enter",)]


def _test_without_formulas(press: Press) -> list[Step]:
    from ..examples import gives_its_example
    from ..functions import all_functions

    functions = all_functions()
    failed = [name for name, function in functions.items() if not gives_its_example(function)]
    if failed:
        return [("complain", _ENGINE_FAILS.format(names=join(failed))(press.lang))]
    return [_message([_ENGINE_WORKS.format(n=len(functions))], press)]


def _message(lines: Sequence[Text], press: Press) -> Step:
    return ("say", paragraphs(lines, press))


def _compares_retrofit(figure: Figure) -> bool:
    names: list[Words] = [figure.key]
    if not isinstance(figure, Picture):
        for series in figure.series:
            names.append(series.label if isinstance(series, Series) else series[0])
    return any(_RETROFIT in say(name, "en").lower() for name in names)


def _show_excerpt(
    press: Press, key: str, title: Text, report: Report, tables: list[ResultTable], figures: Sequence[Figure]
) -> list[Step]:
    """Bring in these tables and figures of a report, on sheets of their own."""
    from .pages import write_excerpt
    from .placement import place_sheets

    path = press.scratch_file(key)
    excerpt = replace(report, tables=tables, figures=lambda: figures, warnings=report_warnings(report))
    write_excerpt(excerpt, title, path, press.lang)
    return place_sheets(press, path, f"{press.job.name}.{key}")
