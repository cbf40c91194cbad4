"""The buttons. Each job and each kind of workbook has one without being named here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from eqres_xl.jobs import all_jobs
from eqres_xl.running.job import Job
from eqres_xl.spec.text import BLANK, Text

from ..protocol import Step
from . import actions, checking, saving, towns
from .open_workbook import Press


@dataclass(frozen=True)
class Button:
    key: str
    label: Text
    help: Text
    icon: str  # one of Office's own, by its imageMso name
    action: Callable[[Press], list[Step]]
    large: bool = True
    reads_cells: bool = True
    copies_book: bool = False  # needs the open workbook as a file, and not its cells
    file_name: Text = BLANK  # the name that its Save As dialog offers
    saves: tuple[tuple[Text, str], ...] = ()  # the file types of its Save As dialog, with their extensions


@dataclass(frozen=True)
class Menu:
    key: str
    label: Text
    help: Text
    icon: str
    buttons: tuple[Button, ...]


@dataclass(frozen=True)
class Group:
    key: str
    label: Text
    controls: tuple[Button | Menu, ...]


_CHECK = Button(
    "check",
    Text("Check inputs", "入力チェック"),
    Text(
        "Lists each column with the field and unit that it is read as, and what is wrong with the input, and "
        "goes to the first bad cell. Nothing is written.",
        "各列を何の項目・単位として読んだかと、入力の誤りを一覧にし、最初の誤りのセルへ移動します。"
        "ブックには何も書き込みません。",
    ),
    "ErrorChecking",
    checking.check,
)
_SETTINGS = Button(
    "settings",
    Text("Settings", "設定"),
    Text(
        "Goes to the Settings sheet, and adds one to a workbook of your own. There you can say what a column "
        "means, skip bad rows, and choose the loss model and the ground.",
        "「設定」シートへ移動します（お手持ちのブックには追加します）。列の読み替え、誤りのある行の除外、"
        "損失モデルや地盤の選択は、このシートで指定します。",
    ),
    "PropertySheet",
    actions.settings,
)
_ONLINE = Button(
    "online",
    Text("Look up online", "オンラインで取得"),
    Text(
        "Asks first, and then calculates with each address placed at its town and with J-SHIS's 250 m ground "
        "and hazard curve. No button goes online without asking, and no formula ever does.",
        "送信する内容を確認したうえで、住所を町丁目まで特定し、J-SHIS の 250 mメッシュの地盤と"
        "ハザード曲線を取得して計算します。確認なしに接続するボタンはなく、関数は接続しません。",
    ),
    "GetExternalDataFromWeb",
    actions.online,
)
_TOWNS = Button("towns", towns.LABEL, towns.HELP, "AddressBook", towns.install_towns, reads_cells=False)
_PML_REPORT = Button(
    "pml-report",
    Text("PML report for one building", "1棟のPML評価書"),
    Text(
        "Opens a new workbook for one building, with live formulas and its report. An address is enough for "
        "the site. In a table of buildings, first select a cell in its row.",
        "1棟分の評価書を、数式で計算する新しいブックとして開きます。"
        "敷地の条件は所在地だけでも求められます。複数棟の表では、先にその建物の行のセルを選んでください。",
    ),
    "FilePrintPreview",
    actions.pml_report,
)
_CHARTS = Button(
    "charts",
    Text("Charts", "グラフ"),
    Text(
        "Draws the charts and maps for the present input on a sheet of their own.",
        "現在の入力によるグラフと地図を、専用のシートに作成します。",
    ),
    "ChartInsert",
    actions.charts,
)
_RETROFIT = Button(
    "retrofit",
    Text("Compare retrofit", "補強効果の比較"),
    Text(
        "Sets the losses before and after the retrofit side by side.",
        "耐震補強の前後の損失を並べて比較します。",
    ),
    "ReviewCompareTwoVersions",
    actions.compare_retrofit,
    large=False,
)
_EXPORT = Button(
    "export",
    Text("Save results to a file", "結果をファイルに保存"),
    Text(
        "Saves the results for the present input as a workbook, the report in Word or as a PDF, a CSV table, "
        "or a PNG of the figures. A job with no printed report gives its figures as the PDF.",
        "現在の入力による計算結果を、ブック、報告書（Word・PDF）、CSV の表、図の PNG として保存します。"
        "報告書のない計算では、図を PDF にします。",
    ),
    "FileSaveAs",
    saving.export,
    file_name=Text("EQRES report", "EQRES レポート"),
    saves=(
        (Text("Report workbook", "レポートのブック"), "xlsx"),
        (Text("Report in Word", "報告書（Word）"), "docx"),
        (Text("Printed report", "報告書（PDF）"), "pdf"),
        (Text("Main table", "主要な表"), "csv"),
        (Text("Figures", "図"), "png"),
    ),
)
_CLIENT_COPY = Button(
    "client-copy",
    Text("Copy for a client", "提出用コピー"),
    Text(
        "Saves a copy of this workbook with the EQRES_ formulas turned into values and no link to the "
        "add-in, so that anyone can open it. This workbook is not changed.",
        "EQRES_ 関数の数式を値に変換し、アドインへのリンクを除いたコピーを保存します。"
        "アドインのない相手も開けます。開いているブックは変更しません。",
    ),
    "PasteValues",
    saving.client_copy,
    reads_cells=False,
    copies_book=True,
    file_name=Text("Copy for a client", "提出用コピー"),
    saves=((Text("Workbook", "ブック"), "xlsx"), (Text("Workbook with macros", "マクロ有効ブック"), "xlsm")),
)
_HELP = Button(
    "help",
    Text("Help", "ヘルプ"),
    Text(
        "Opens a guide to the buttons and the worksheet functions.",
        "ボタンとワークシート関数の説明を開きます。",
    ),
    "Help",
    lambda press: actions.show_help(outline(), press),
    reads_cells=False,
)
_SELF_TEST = Button(
    "self-test",
    Text("Self-test", "動作確認"),
    Text(
        "Opens a workbook that calls every worksheet function beside its expected value. On a Mac, which has "
        "no such functions, it makes the same calculations in Python.",
        "すべてのワークシート関数を呼び出して期待値と照合するブックを開きます。"
        "関数を使えない Mac では、同じ計算を Python で行って照合します。",
    ),
    "AcceptInvitation",
    actions.self_test,
    reads_cells=False,
)
_NEW_HELP = Text("Opens a new workbook to fill in.", "入力用の新しいブックを開きます。")


def _new_menu() -> Menu:
    from eqres_xl.templates import kinds

    buttons = tuple(
        Button(
            f"new-{kind}", title, _NEW_HELP, "FileNew", partial(actions.new_workbook, kind), reads_cells=False
        )
        for kind, title in kinds().items()
    )
    return Menu("new", Text("New workbook", "新規ブック"), _NEW_HELP, "FileNew", buttons)


def _job_button(job: Job, large: bool = False) -> Button:
    return Button(
        f"run-{job.name}", job.button_label, job.help, "CalculateNow", partial(actions.run, job), large
    )


@cache
def groups() -> tuple[Group, ...]:
    """Return the groups, in the order of the work. A job that is not named here joins "Study a site"."""
    jobs = dict(all_jobs())
    buildings = (
        _job_button(jobs.pop("assess"), large=True),
        _PML_REPORT,
        _RETROFIT,
        _job_button(jobs.pop("response")),
    )
    together = (
        _job_button(jobs.pop("portfolio"), large=True),
        _job_button(jobs.pop("bcp")),
        _job_button(jobs.pop("damage-count")),
    )
    site = tuple(map(_job_button, jobs.values()))
    return (
        Group(
            "input",
            Text("Prepare the input", "入力の準備"),
            (_new_menu(), _CHECK, _SETTINGS, _ONLINE, _TOWNS),
        ),
        Group("buildings", Text("Assess each building", "建物ごとに評価"), buildings),
        Group("together", Text("Assess them together", "複数棟をまとめて評価"), together),
        Group("site", Text("Study a site", "敷地を調べる"), site),
        Group("results", Text("Hand over", "出力・提出"), (_CHARTS, _EXPORT, _CLIENT_COPY)),
        Group("support", Text("Support", "サポート"), (_HELP, _SELF_TEST)),
    )


def outline() -> dict[Text, dict[Text, Text]]:
    """Return each group's label, with the label and help of each of its controls."""
    by_group = {}
    for group in groups():
        by_group[group.label] = {control.label: control.help for control in group.controls}
    return by_group


def all_buttons() -> dict[str, Button]:
    """Return every button by its key, with those inside menus."""
    buttons: list[Button] = []
    for group in groups():
        for control in group.controls:
            if isinstance(control, Menu):
                buttons += control.buttons
            else:
                buttons.append(control)
    return {button.key: button for button in buttons}
