"""The printed report of the ground job: for each log its answer, its soil column and its calculation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eqres_xl.inputs.borings import results, tables, wording
from eqres_xl.inputs.borings.figures import soil_column
from eqres_xl.inputs.borings.study import Study
from eqres_xl.inputs.particulars import report_blocks
from eqres_xl.reports import chapters
from eqres_xl.running.job import Request
from eqres_xl.spec import units
from eqres_xl.spec.ground import NOT_IN_PML
from eqres_xl.spec.pages import Block, Figures, Heading, Listing, Pages, Paragraph, Stress
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import BLANK, Text, join

MAX_DETAILED = 20  # logs with pages and figures of their own
_MOST_SHOWN = 9.99  # of R and FL, which grow without bound in dense sand
_COLUMN_SHAPE = 0.78  # so that it shares the first page with the finding
_GROUND = ("avs30", "amplification", "amplification_built_in", "ground_period", "ground_class", "base_depth")
_SOIL = (
    *("depth", "soil", "n_value", "fines", "unit_weight"),
    *("total_stress", "effective_stress", "na", "resistance", "not_assessed"),
)

_BUILT_IN = Text("Built-in amplification", "増幅率（内蔵）")
_BY_ACCELERATION = Text("Liquefaction at each acceleration", "液状化の判定結果")
_FIRST_ONLY = Text(
    "Soil columns and calculations are printed for the first {n} logs.",
    "柱状図と計算表は、最初の {n} 本について示す。",
).format(n=MAX_DETAILED)
_ASSUMED = Text(
    "* Assumed from the soil's name, or taken from a sample elsewhere in the layer. An R of 9.99 stands for "
    "that or more.",
    "* 土質名からの仮定値、または同じ層の別深度の試料の値。R の 9.99 はそれ以上の値を表す。",
)
_LIQUEFIES = Text(
    "** FL is below 1. An FL of 9.99 stands for that or more.",
    "** FL が 1 未満。FL の 9.99 はそれ以上の値を表す。",
)
_METHODS = (
    (
        Text("Liquefaction", "液状化判定"),
        Text(
            "By the AIJ's Recommendations for Design of Building Foundations (2019), for saturated soil to "
            "20 m. FL = R/L, L = 0.1 (M − 1) (αmax/g) (σ/σ′) (1 − 0.015 z), Na = N √(100/σ′) + ΔNf, and R = "
            "0.45 × 0.57 × [s/100 + (s/80)^14] with s = 16 √Na. Silty sand and fill are assessed where their "
            "fines were not measured. The strain is that of the nearest curve of the standard's chart on the "
            "safe side.",
            "建築基礎構造設計指針（2019）により、深さ20 mまでの飽和土を判定した。FL = R/L、"
            "L = 0.1(M − 1)(αmax/g)(σ/σ′)(1 − 0.015z)、Na = N√(100/σ′) + ΔNf、"
            "R = 0.45 × 0.57 × [s/100 + (s/80)^14]、s = 16√Na。"
            "シルト質砂と盛土は、細粒分が未測定なら判定対象とした。"
            "ひずみは、指針の図の安全側の曲線の値とした。",
        ),
    ),
    (
        Text("Velocity and period", "S波速度・地盤周期"),
        Text(
            "Vs is from PS logging, or else from N. AVS30 is its travel-time mean over 30 m, and gives the "
            "amplification of PGV by Fujimoto and Midorikawa (2006). The ground period is 4 Σ H/Vs, with Vs "
            "from N by the Specifications for Highway Bridges.",
            "Vs は PS検層の値、なければ N値からの推定値とした。AVS30 は深さ30 mまでの走時平均で、"
            "最大速度の増幅率は藤本・翠川（2006）による。"
            "地盤周期は 4ΣH/Vs で、N値からの Vs は道路橋示方書による。",
        ),
    ),
    (Text("Relation to the PML", "PML との関係"), NOT_IN_PML),
)


def pages(report: Report, studies: Sequence[Study], request: Request) -> Pages:
    """Build the report: a summary if there are several logs, and then a chapter for each of the first."""
    logs = report.tables[0]
    blocks: list[Block] = []
    if len(studies) > 1:
        keys = ["id", "avs30", "amplification", "ground_period", results.STATUS.key]
        keys += [results.at_pga(results.PL, pga).key for pga in studies[0].pgas]
        rows = range(min(len(logs), chapters.MOST_IN_APPENDIX))
        blocks += [Heading(chapters.CONCLUSION), Listing(chapters.excerpt(logs, keys, rows))]
    if len(studies) > MAX_DETAILED:
        blocks.append(Paragraph(_FIRST_ONLY, "note"))
    for row, study in enumerate(studies[:MAX_DETAILED]):
        blocks += log_blocks(study, chapters.excerpt(logs, [*_GROUND, "water_depth"], [row]))
    data = (Text("Data", "使用データ"), _file_names(studies[:MAX_DETAILED]))
    blocks = report_blocks(request, report, blocks, [data, *_METHODS])
    return Pages(blocks, ("logs", "liquefaction", "depths", "profile"))


def _file_names(studies: Sequence[Study]) -> Text:
    """List the files of the logs and of their laboratory tests, each once."""
    paths = []
    for study in studies:
        paths += [study.log.file, study.log.laboratory_file]
    names = [chapters.users_words(Path(path).name) for path in paths if path]
    return join(dict.fromkeys(names))


def log_blocks(study: Study, ground: ResultTable) -> Iterator[Block]:
    """Yield one log's chapter. `ground` holds its row of AVS30, amplification and period."""
    column = soil_column(study)
    yield Heading(column.title)
    yield Paragraph(wording.finding(study))
    if study.liquefaction:
        yield Listing(ResultTable("liquefaction", _BY_ACCELERATION, tables.liquefaction_columns(study)))
    if ground.columns:
        yield Heading(Text("Ground", "地盤特性"), "part")
        yield Listing(chapters.relabelled(ground, amplification_built_in=_BUILT_IN))
    if study.log.length:
        yield Figures([column], _COLUMN_SHAPE)
    if not study.log.tests:
        return
    depths = ResultTable("depths", BLANK, tables.depth_columns(study))
    yield Heading(Text("Soil and resistance", "土質定数と液状化抵抗比"), "part")
    yield _soil_listing(depths)
    assessed = np.flatnonzero(np.asarray(depths["not_assessed"]) == "").tolist()
    if assessed:
        yield Heading(Text("FL and strain", "FL値とせん断ひずみ"), "part")
        yield _fl_listing(depths, assessed, study.pgas)


def _soil_listing(depths: ResultTable) -> Listing:
    """List the soil at each test, down to the first test that is too deep to be assessed."""
    deep = np.flatnonzero(np.asarray(depths["not_assessed"]) == "deep")
    row_count = deep[0] + 1 if len(deep) else len(depths)
    rows = range(row_count)
    table = _capped(chapters.excerpt(depths, _SOIL, rows), ["resistance"])
    table = chapters.relabelled(table, fines=Text("Fc", "Fc"), na=Text("Na", "Na"), resistance=Text("R", "R"))
    emphasis: dict[str, list[Stress]] = {}
    for key in ("fines", "unit_weight"):
        sources = depths[f"{key}_source"]
        emphasis[key] = ["notable" if sources[row] in ("assumed", "layer") else "" for row in rows]
    return Listing(replace(table, note=_ASSUMED), emphasis, starred=True)


def _fl_listing(depths: ResultTable, rows: list[int], pgas: Sequence[float]) -> Listing:
    """List L, FL and the strain at each acceleration for these tests, and mark an FL below 1."""
    fl_keys = [results.at_pga(results.FL, pga).key for pga in pgas]
    # Short headings, with the acceleration where the unit would be.
    labels = {
        results.STRESS_RATIO: results.STRESS_RATIO.label,
        results.FL: results.FL.label,
        results.STRAIN: Text("γcy %", "γcy %"),
    }
    columns = dict(chapters.excerpt(depths, ["depth", "thickness"], rows).columns)
    for pga in pgas:
        for field, label in labels.items():
            heading = replace(results.at_pga(field, pga), label=label, unit=units.symbol(f"{pga:g}gal", {}))
            columns[heading] = np.asarray(depths[heading.key])[rows]
    table = _capped(ResultTable("fl", BLANK, columns), fl_keys)
    emphasis: dict[str, list[Stress]] = {}
    for key in fl_keys:
        emphasis[key] = ["severe" if fl < 1 else "" for fl in table[key]]
    return Listing(replace(table, note=_LIQUEFIES), emphasis, starred=True)


def _capped(table: ResultTable, keys: Sequence[str]) -> ResultTable:
    """Return the table with these columns held to the largest value that is printed."""
    columns = dict(table.columns)
    for field, column in table.columns.items():
        if field.key in keys:
            columns[field] = np.minimum(column, _MOST_SHOWN)
    return replace(table, columns=columns)
