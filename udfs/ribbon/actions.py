"""What each button does. An action returns the steps that the VBA then takes in Excel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from eqres_xl.running.job import Job
from eqres_xl.spec import places, workbooks
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.figures import Figure, Picture, Series
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import Text, join, say

from ..protocol import Step
from .live import ONLINE, Press
from .messages import listed, paragraphs, report_warnings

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
    from eqres_xl.templates import create

    path = press.scratch_file(kind)
    create(kind, path, press.lang)
    return [("new", str(path))]


def pml_report(press: Press) -> list[Step]:
    """A building workbook from the input, which gains the hazard of its location and room for its tables."""
    from eqres_xl.jobs.assess import JOB
    from eqres_xl.workbook import titles, write_workbooks

    path, sources, options = press.scratch_file("building"), press.sources(JOB), press.options(JOB)
    warnings: list[Text] = []
    write_workbooks(
        path, press.lang, sources, options, warnings=warnings, selected=press.selected, stage=press.stage
    )
    steps: list[Step] = [("new", str(path)), ("select", titles.RESULTS(press.lang), 1, 1)]
    return [*steps, _message(listed(warnings), press)] if warnings else steps


def settings(press: Press) -> list[Step]:
    """Goes to the Settings sheet. A workbook that has none gains one, which is then the user's own."""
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
    """The workbook's own work, with the look-ups that the user has first been told of."""
    from eqres_xl.tables.building_workbook import KIND

    job = press.job
    if places.ONLINE.key not in press.options(job):
        raise InputError(_NOTHING_TO_LOOK_UP.format(job=job.title))
    if ONLINE not in press.agreed:
        return [
            (
                "confirm",
                paragraphs([_CONNECTS.format(job=job.title), places.WHAT_IS_SENT, _GO_ONLINE], press),
                ONLINE,
            )
        ]
    return pml_report(press) if press.book.kind == KIND else run(job, press)


def run(job: Job, press: Press) -> list[Step]:
    from eqres_xl.reports.save import save

    from .placement import place

    report = press.report(job)
    path = press.scratch_file("results")
    save(report, path, press.lang)
    return place(press, path, job.name)


def charts(press: Press) -> list[Step]:
    report = press.report(press.job)
    figures = report.figures()
    if not figures:
        raise InputError(_NO_FIGURES)
    return _show_part(press, "charts", _CHARTS, report, [], figures)


def compare_retrofit(press: Press) -> list[Step]:
    report = press.report(press.job)
    tables = [table for table in (*report.tables, *report.details()) if _RETROFIT in table.key and len(table)]
    if not tables:
        raise InputError(_NO_RETROFIT)
    shown = [replace(table, summary=table.summary or None) for table in tables]
    figures = [figure for figure in report.figures() if _compares_retrofit(figure)]
    return _show_part(press, _RETROFIT, _COMPARISON, report, shown, figures)


def show_help(ribbon: Mapping[Text, Mapping[Text, Text]], press: Press) -> list[Step]:
    from ..help_workbook import help_bytes

    path = press.scratch_file("help")
    path.write_bytes(help_bytes(ribbon, press.lang))
    return [("new", str(path))]


def self_test(press: Press) -> list[Step]:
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
    if failed := [name for name, function in functions.items() if not gives_its_example(function)]:
        return [("complain", _ENGINE_FAILS.format(names=join(failed))(press.lang))]
    return [_message([_ENGINE_WORKS.format(n=len(functions))], press)]


def _message(lines: Sequence[Text], press: Press) -> Step:
    return ("say", paragraphs(lines, press))


def _compares_retrofit(figure: Figure) -> bool:
    series = [] if isinstance(figure, Picture) else figure.series
    labels = [item.label if isinstance(item, Series) else item[0] for item in series]
    return any(_RETROFIT in say(words, "en").lower() for words in (figure.key, *labels))


def _show_part(
    press: Press, key: str, title: Text, report: Report, tables: list[ResultTable], figures: Sequence[Figure]
) -> list[Step]:
    from .pages import write_part
    from .placement import place

    path = press.scratch_file(key)
    part = replace(report, tables=tables, figures=lambda: figures, warnings=report_warnings(report))
    write_part(part, title, path, press.lang)
    return place(press, path, f"{press.job.name}.{key}")
