"""`eqres demo`: a few invented buildings and the paper's Tokyo office, from input to workbooks."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from eqres_xl.cli.command import Command, Parser
from eqres_xl.cli.terminal import Terminal, screen_width
from eqres_xl.reports.lines import wrap
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Lang, Text

if TYPE_CHECKING:
    from eqres_xl.spec.report import ResultTable
    from eqres_xl.tables.grid import Grid

_BUILDINGS = """\
id,name,address,structure,year,is_value,cost_total,retrofit_is_value,retrofit_cost,a0,amplification,\
cost_structure,cost_equipment,cost_finish,cost_other
1,{office},東京都千代田区,S,2015,,4200,,,,,,,,
2,{retrofit},愛知県名古屋市中区,RC,1972,0.38,1200,0.75,60,,,,,,
3,{house},福岡県福岡市中央区,W,1995,,25,,,,,,,,
4,{paper},,,,0.56,,,,200,1,197,190,144,17"""
_NAMES = {
    "office": Text("Tokyo office", "東京の事務所ビル"),
    "retrofit": Text("Nagoya retrofit", "名古屋の補強検討"),
    "house": Text("Fukuoka house", "福岡の木造住宅"),
    "paper": Text("The paper's office", "論文の事務所ビル"),
}
_CALIBRATED = Text("Calibrated: {how}", "較正: {how}")
_DEFAULTS_FITTED = _CALIBRATED.format(how=Text("defaults fitted to it", "既定値をこの値に合わせた"))
# What the paper's Table 3 prints for the building assessed by its Is value.
_TABLE_3: list[tuple[str, float, Text]] = [
    (
        "pgv",
        31.0,
        _CALIBRATED.format(how=Text("the exponent was inferred from it", "式の指数をこの値から逆算")),
    ),
    ("nel", 16.19, _DEFAULTS_FITTED),
    ("pml_by_factor", 53.42, _CALIBRATED.format(how=Text("3.30 is its PML/NEL", "係数 3.30 はこの表の比"))),
    (
        "pml_beta",
        53.42,
        Text("Differs; the default in the paper's model", "一致しない。論文モデルの既定の算定法"),
    ),
    ("ael", 0.19, _DEFAULTS_FITTED),
    (
        "annual_downtime_days",
        0.02,
        Text("Differs; the paper's basis is not stated", "一致しない。論文の定義は不明"),
    ),
]
_CALIBRATION = Text(
    "The paper does not publish all of its constants, so ours were fitted to this table. The agreement is "
    "calibration, not validation.",
    "論文は定数の一部を公開していないため、この表に合うように定めました。"
    "一致は較正の結果で、検証ではありません。",
)
_NEXT = Text(
    "Buildings 1 to 3 are invented. Open building.xlsx and change the place or the year, or edit a copy of "
    "buildings.xlsx and run: eqres assess COPY.xlsx --out results.xlsx",
    "建物 1〜3 は架空の例です。building.xlsx を開いて所在地や建築年を変えてみてください。"
    "buildings.xlsx のコピーを"
    "編集して「eqres assess コピー.xlsx --out 結果.xlsx」とすれば、多数の建物を評価できます。",
)


def _configure(parser: Parser) -> None:
    parser.argument(
        "--out",
        metavar="DIR",
        default="eqres-demo",
        help=Text(
            "The folder for the workbooks. By default eqres-demo.", "保存先のフォルダー。既定は eqres-demo。"
        ),
    )


def _first_buildings(count: int, lang: Lang) -> dict[str, Grid]:
    """Return the first `count` of the buildings, as a job's input."""
    from eqres_xl.tables.grid import Grid

    lines = Text(_BUILDINGS, _BUILDINGS).format(**_NAMES)(lang).splitlines()
    return {"buildings": Grid([line.split(",") for line in lines[: count + 1]])}


def _beside_the_paper(results: ResultTable) -> ResultTable:
    """Return a table of the last building's results beside those that the paper prints."""
    from eqres_xl.spec.report import ResultTable

    fields = {field.key: field for field in results.columns}
    keys, printed, remarks = zip(*_TABLE_3, strict=True)
    columns = {
        Field("result", Text("Result", "項目"), "text"): [fields[key].heading for key in keys],
        Field("ours", Text("EQRES-XL", "EQRES-XL")): [results[key][-1] for key in keys],
        Field("paper", Text("Table 3", "表-3"), digits=2): printed,
        Field("agreement", Text("Agreement", "一致の意味"), "text"): remarks,
    }
    title = Text("Building 4 beside Table 3 of the EQRES paper", "建物 4 と EQRES 論文 表-3 の比較")
    return ResultTable("table_3", title, columns, _CALIBRATION)


def _run(arguments: argparse.Namespace, terminal: Terminal) -> int:
    from eqres_xl import templates
    from eqres_xl.jobs.assess import JOB
    from eqres_xl.reports import files, save
    from eqres_xl.running.runner import run_job

    folder = files.make_folder(arguments.out)
    results = folder / "results.xlsx"
    table = folder / "buildings.xlsx"
    workbook = folder / "building.xlsx"
    for path in (results, table, workbook):
        files.check_target(path)
    terminal.stage(Text("Computing (the first run also compiles)", "計算中（初回はコンパイルも行います）"))
    buildings = _first_buildings(len(_NAMES), terminal.lang)
    report = run_job(JOB, buildings, {})
    terminal.stage(Text("Writing the workbooks", "ブックを作成中"))
    save.save(report, results, terminal.lang)
    templates.create("buildings", table, terminal.lang, buildings)
    templates.create("building", workbook, terminal.lang, _first_buildings(1, terminal.lang))
    terminal.show(report)
    terminal.say()
    terminal.table(_beside_the_paper(report.tables[0]))
    terminal.say()
    terminal.say("\n".join(wrap(_NEXT(terminal.lang), screen_width())))
    for path in (results, table, workbook):
        terminal.saved(path)
    return 0


COMMAND = Command(
    "demo",
    Text(
        "Assess three invented buildings from their address, structure, year and cost, and write the "
        "workbooks. The EQRES paper's office is assessed too, and compared with the paper's Table 3.",
        "架空の3棟を所在地・構造・建築年・価格から評価し、ブックを作成します。"
        "EQRES 論文の事務所ビルも評価し、論文の表-3 と比べます。",
    ),
    _run,
    _configure,
    Text("Run an example, and write its workbooks", "計算例の実行とブックの作成"),
)
