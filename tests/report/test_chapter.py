"""The building's chapter, read back from Word: each figure is the command's, and the words are a client's."""

import datetime
import re

import numpy as np
import openpyxl
import pytest

from eqres_xl.hazard.geometry import Patches
from eqres_xl.hazard.japan import japan_shaking
from eqres_xl.inputs.borings import results as logs
from eqres_xl.jobs import assess, ground
from eqres_xl.jobs.assess.chapter import MAX_REPORTS
from eqres_xl.reports.json_text import plain
from eqres_xl.reports.save import report_docx, report_pdf
from eqres_xl.running.runner import run_job
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.ground_motion import CRUSTAL
from eqres_xl.spec.pages import Figures
from eqres_xl.spec.text import LANGS, say
from eqres_xl.tables.grid import Grid
from tests.report.pages import assert_reads, captioned, page_texts, sentence, word_blocks, word_strings
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("blank_pictures")
LOG = ROOT / "workbooks/inputs/ground/reclaimed-site.csv"
OFFICE = {"name": "Office", "address": "東京都江東区", "structure": "S", "year": 2015, "storeys": 12}
OFFICE |= {"cost_total": 3200, "daily_loss": 2, "floor_area": 9800.5, "foundation_type": "杭基礎"}
OLD = {
    "address": "愛知県名古屋市中区",
    "structure": "SRC",
    "year": 1974,
    "cost_total": 1500,
    "ownership": 0.5,
}
OLD |= {"retrofit_is_value": 0.7, "retrofit_cost": 180, "target_pml_ratio": 0.1}
WAREHOUSE = {"address": "千葉県市川市", "structure": "S", "year": 2019, "use": "倉庫", "floor_area": 48000}
WAREHOUSE |= {"isolated": True}
HOUSE = {"address": "大阪府堺市北区", "structure": "W", "year": 1990}
ABROAD = {"lat": 28.7, "lon": 77.2, "a0": 200, "structure": "RC", "year": 1995, "cost_total": 800}
ABROAD |= {"loss_model": "standard"}
PAPER = {"a0": 200, "is_value": 0.56, "cost_structure": 197, "cost_equipment": 190, "cost_foundation": 17}
SCENARIO = {"scenario_pgv": 60, "is_value": 0.5, "loss_model": "graded"}
STRENGTHS = [["storey", "direction", "qu_qun", "ds"], [2, "X", 1.32, 0.25], [1, "X", 1.18, 0.3]]
DIAGNOSIS = [["storey", "direction", "is_value", "ctu_sd"], [2, "X", 0.598, 0.4], [1, "X", 0.42, 0.27]]
DIAGNOSIS.append([1, "Y", 0.65, 0.36])


def assessed(building, sources=None, **options):
    table = Grid([list(building), list(building.values())])
    return run_job(assess.JOB, {"buildings": table, **(sources or {})}, options)


def written(report, lang="en"):
    return word_blocks(report_docx(report, lang))


@pytest.fixture(scope="module")
def reports():
    return {
        "office": assessed(OFFICE, {"storey_table": Grid(STRENGTHS), "boring": [LOG]}),
        "old": assessed(OLD, {"storey_table": Grid(DIAGNOSIS)}),
        "warehouse": assessed(WAREHOUSE),
        "house": assessed(HOUSE),
        "abroad": assessed(ABROAD),
        "paper": assessed(PAPER),
        "scenario": assessed(SCENARIO),
    }


@pytest.fixture(scope="module")
def chapters(reports, blank_pictures):
    return {(name, lang): written(report, lang) for name, report in reports.items() for lang in LANGS}


def results(report):
    return plain(report.json(), "en")[0]


def numbers(record, *keys):
    """Return those of these results that have a value."""
    return [record[key] for key in keys if record[key] is not None and not np.isnan(record[key])]


@pytest.mark.parametrize("name", ["office", "old", "warehouse", "house", "abroad", "paper"])
def test_the_conclusion_and_the_curve_have_the_commands_figures(reports, chapters, name):
    report, blocks = reports[name], chapters[name, "en"]
    row = results(report)
    _, values, *notes = next(rows for style, rows in blocks if style == "table")
    assert_reads(values, numbers(row, "pml_ratio", "nel_ratio", "ael_ratio", "downtime_days"))
    assert_reads(notes[0] if notes else "", numbers(row, "pml", "nel", "ael"))
    threshold = [] if name == "abroad" else [0.15]
    after = numbers(row, "retrofit_pml_ratio", "retrofit_pml")
    pml = [*numbers(row, "pml_ratio", "pml"), *threshold, 0.9, 475, row["pgv"], *after]
    assert_reads(sentence(blocks, "The PML of the building"), pml)
    business = [row["business_loss"]] if row["business_loss"] else []
    means = [
        475,
        *numbers(row, "nel_ratio", "nel", "downtime_days"),
        *business,
        *numbers(row, "ael_ratio", "ael"),
    ]
    assert_reads(sentence(blocks, "the mean loss (NEL)"), means)
    spread = sentence(blocks, "times the strength assumed").split("With ")[1].split(". ")[0]
    assert_reads(spread, [1.25, 0.8, row["pml_ratio_strong"], row["pml_ratio_weak"]])

    curve = {record["return_period"]: record for record in report.table("risk_curve").records()}
    _, *listed = captioned(blocks, "Loss by return period")
    assert len(listed) == 7
    for cells in listed:
        record = curve[float(cells[0].replace(",", ""))]
        keys = ("return_period", "pgv", "nel_ratio", "nel", "pml_ratio", "pml", "downtime_days")
        assert_reads(cells, numbers(record, *keys))


@pytest.mark.parametrize("name", ["office", "warehouse", "house", "paper", "scenario"])
def test_the_damage_and_the_tree_have_the_commands_figures(reports, chapters, name):
    report, blocks = reports[name], chapters[name, "en"]
    row, states = results(report), report.table("damage_states").records()
    states = [state for state in states if state["component"] in ("frame", "building", "structure")]
    _, undamaged, *damaged = captioned(blocks, "Chance of each degree")
    assert_reads(undamaged, [1 - states[0]["exceedance"]])
    for cells, state in zip(damaged, states, strict=True):
        assert_reads(cells, [state["median"], state["probability"], state["exceedance"]])
    _, *paths, total = captioned(blocks, "The paths of the event tree")
    for cells, path in zip(paths, report.table("event_tree").records(), strict=True):
        ends = [] if name == "paper" else [path["loss_low"], path["loss_high"]]
        losses = [path["loss_share"], path["probability"] * path["loss_share"]]
        assert_reads(cells, [path["probability"], *ends, *losses, *numbers(path, "downtime_days")])
    assert_reads(total, [1, row["nel_ratio"]])


def test_the_offices_components_and_site_have_the_commands_figures(reports, chapters):
    report, blocks = reports["office"], chapters["office", "en"]
    row = results(report)
    _, *parts, total = captioned(blocks, "Mean loss by component")
    for cells, (part, share) in zip(
        parts, {"structure": 0.37, "equipment": 0.36, "finish": 0.27}.items(), strict=True
    ):
        nel = row[f"nel_{part}"]
        assert_reads(cells, [3200 * share, nel, nel / 3200, nel / row["nel"]])
    assert_reads(total, [3200, row["nel"], row["nel_ratio"], 1])
    factor = row["amplification"]
    motions = [475, row["pgv"], 6, row["pgv"] / factor, factor, row["loss_pgv"]]
    assert_reads(sentence(blocks, "At the site"), motions)
    assert_reads(sentence(blocks, "Qu/Qun"), [1.18, 1, row["frame_strength"], 1981])
    for cells, one in zip(
        captioned(blocks, "matter most")[1:], report.table("earthquakes").records(), strict=True
    ):
        assert cells[0] == one["source"].en
        assert_reads(cells[1:], [one[key] for key in ("share", "magnitude", "distance", "pgv")])
    named = report.table("named_earthquakes").records()
    for cells, one in zip(captioned(blocks, "named earthquakes")[1:], named, strict=True):
        figures = [
            one[key] for key in ("magnitude", "distance", "pgv", "mean_loss_ratio", "upper_loss_ratio")
        ]
        assert_reads(cells[1:], [*figures, 3200 * one["upper_loss_ratio"]])
    pls = [value for key, value in row.items() if key.startswith("pl_")]
    assert_reads([cells[1] for cells in captioned(blocks, "Liquefaction by boring")[1:]], pls)
    facts = {cells[0]: cells[1] for style, rows in blocks[::-1] if style == "table" for cells in rows}
    shown = ("Position", "Site amplification", "Amplification by the national map", "AVS30", "Ground period")
    keys = ("lat", "lon", "amplification", "amplification_built_in", "boring_avs30", "ground_period")
    assert_reads([facts[label] for label in shown], [row[key] for key in keys])
    assert (facts["Floor area"], facts["Foundation type"]) == ("9,800.50 m²", "杭基礎")
    assert facts["Seismic code"] == "The 1981 code, presumed from the year of completion"


def distance_to_planes(planes, lat, lon):
    """To the nearest of many points on them, on a flat earth: nothing of the engine's geometry is used."""
    along, down = (axis.reshape(-1, 1) for axis in np.meshgrid(*[np.linspace(-0.5, 0.5, 101)] * 2))
    along, down = along * planes.length, down * planes.width
    strike, dip = np.radians(planes.strike), np.radians(planes.dip)
    north = 111.19 * (planes.lat - lat) + along * np.cos(strike) - down * np.cos(dip) * np.sin(strike)
    east = 111.19 * (planes.lon - lon) * np.cos(np.radians((planes.lat + lat) / 2))
    east = east + along * np.sin(strike) + down * np.cos(dip) * np.cos(strike)
    return np.sqrt(north**2 + east**2 + (planes.depth + down * np.sin(dip)) ** 2).min()


@pytest.mark.parametrize("name", ["office", "old", "house"])
def test_the_distances_to_faults_are_those_to_the_models_planes(reports, chapters, name):
    row, events = results(reports[name]), japan_shaking(Constants()).events
    faults = events.take((np.diff(events.patch_start) > 0) & (events.kind == CRUSTAL))
    distance = {}
    for source in np.unique(faults.source):
        planes = Patches(*np.unique(faults.take(faults.source == source).patches, axis=1))
        distance[say(events.names[source], "en")] = distance_to_planes(planes, row["lat"], row["lon"])
    nearest = min(distance, key=distance.get)
    major = min(distance.keys() - {"Other active faults"}, key=distance.get)
    stated = re.findall(r"is (.+?), (?:at )?(\d+) km", sentence(chapters[name, "en"], "nearest active fault"))
    for (named, km), fault in zip(stated, dict.fromkeys([nearest, major]), strict=True):
        assert named == fault.replace("Other active faults", "a minor fault")
        assert int(km) == pytest.approx(distance[fault], abs=0.6)

    drawn = (block.figures for block in next(reports[name].chapters()).blocks if isinstance(block, Figures))
    (fault_map,) = (figure for figures in drawn for figure in figures if figure.key == "faults")
    keyed = [re.fullmatch(r"\d: (.+), (\d+)\skm", say(layer.label, "en")) for layer in fault_map.layers]
    keyed = [found.groups() for found in keyed if found]
    assert keyed
    for named, km in keyed:
        assert int(km) == pytest.approx(distance[named], abs=0.6)


def test_the_outline_has_what_was_typed_and_the_commands_cost(reports, chapters):
    def facts(name):
        blocks = chapters[name, "en"]
        return dict(blocks[blocks.index(("Heading 1", "The building")) + 1][1])

    office, old, warehouse = facts("office"), facts("old"), facts("warehouse")
    keys = ("Storeys", "Floor area", "Completed", "Replacement cost", "Business loss a day")
    assert_reads(
        [office[key] for key in keys], [12, 9800.5, 2015, results(reports["office"])["total_cost"], 2]
    )
    assert_reads(
        [old["Completed"], old["Replacement cost"]], [1974, results(reports["old"])["total_cost"], 0.5]
    )
    cost = results(reports["warehouse"])["total_cost"]
    amounts = [text for label, text in warehouse.items() if "yen" in text]
    assert_reads([warehouse["Floor area"], *amounts], [48000, cost, 1000 * cost / 48000])
    assert [cells[:4] for cells in captioned(chapters["office", "en"], "by storey and direction")[1:]] == [
        ["2", "X", "1.32", "0.25"],
        ["1", "X", "1.18", "0.30"],
    ]


def test_the_logs_figures_are_those_of_the_ground_command(chapters):
    blocks, report = chapters["office", "en"], run_job(ground.JOB, {"logs": [LOG]}, {})
    (log,), levels = report.table("logs").records(), report.table("liquefaction").records()
    _, *listed = captioned(blocks, "Liquefaction by boring")
    assert len(listed) == 3
    for cells, level in zip(listed, levels, strict=True):
        figures = [cell for cell in cells if re.fullmatch(r"[\d.]+", cell)]
        assert_reads(
            figures,
            [level[field.key] for field in (logs.PGA, logs.PL, logs.DCY, logs.LEAST_FL, logs.THICKNESS)],
        )
    facts = {cells[0]: cells[1] for style, rows in blocks if style == "table" for cells in rows}
    shown = [facts[label] for label in ("Water level", "AVS30", "Ground period")]
    assert_reads(shown, [log[key] for key in ("water_depth", "avs30", "ground_period")])
    stated = [level[field.key] for level in levels for field in (logs.PGA, logs.PL)]
    assert_reads(sentence(blocks, "The risk of liquefaction").removeprefix("Boring B-1:"), stated)


def test_the_chances_of_intensity_are_those_of_the_hazard_command(reports, chapters):
    from eqres_xl.jobs import hazard

    row = results(reports["old"])
    site = Grid([["lat", "lon", "amplification"], [row["lat"], row["lon"], row["amplification"]]])
    tables = run_job(hazard.JOB, {"sites": site}, {})
    (record,) = next(
        t for t in [*tables.tables, *tables.details()] if "probability_6_upper" in t.records()[0]
    ).records()
    expected = [record[f"probability_{key}"] for key in ("5_lower", "5_upper", "6_lower", "6_upper")]
    assert_reads(captioned(chapters["old", "en"], "Chance of each intensity")[1], expected)


def test_a_diagnosis_and_a_retrofit(reports, chapters):
    row, blocks = results(reports["old"]), chapters["old", "en"]
    assert captioned(blocks, "by storey and direction")[1:] == [
        ["2", "X", "0.598**", "0.40", "Below", ""],
        ["1", "X", "0.420**", "0.27**", "Below", "●"],
        ["1", "Y", "0.650", "0.36", "Not below", ""],
    ]
    assert_reads(sentence(blocks, "safety of life"), [0.42, 0.6, 0.27, 0.3])
    _, before, after = captioned(blocks, "Before and after")
    keys = ("pml_ratio", "pml", "nel", "ael", "downtime_days")
    assert_reads(before, [row[key] for key in keys])
    assert_reads(after, [row[f"retrofit_{key}"] for key in keys])
    worth = [0.7, 90, row["retrofit_benefit"], row["benefit_cost_ratio"]]
    assert_reads(sentence(blocks, "The retrofit assumed"), worth)
    assert_reads(sentence(blocks, "takes an Is value"), [0.1, np.ceil(100 * row["required_is"]) / 100])


def test_each_constant_is_listed_with_its_status(reports, chapters):
    for name in ("office", "paper"):
        listed = {
            cells[0].removesuffix(" (si-midorikawa-pgv)"): cells
            for cells in captioned(chapters[name, "en"], "constants and models")
        }
        used = [item for item in reports[name].assumptions if item.key != "pml_factor"]
        assert len(used) > 10
        for item in used:
            assert listed[item.label.en][2] == item.status
            if not isinstance(item.value, str):
                assert float(listed[item.label.en][1].split()[0]) == pytest.approx(item.value, rel=1e-5)
    cited = [text for text in word_strings(chapters["paper", "en"]) if "Hayashi" in text and "edian" in text]
    assert cited and all("ecall" in text for text in cited)


def test_sections_come_in_order_and_only_where_they_apply(chapters):
    def headings(name):
        return [text for style, text in chapters[name, "ja"] if "eading" in style]

    order = ["評価結果の概要", "建物概要", "耐震性能", "地震ハザード", "地盤", "液状化", "想定地震による損失"]
    order += ["リスクカーブ", "耐震補強の効果", "留意事項", "評価方法", "イベントツリー", "定数と出典"]
    assert [heading for heading in headings("old") if heading in order] == order
    assert not {"耐震補強の効果", "調査内容と所見", "所見"} & set(headings("house"))
    assert not {"想定地震による損失", "リスクカーブ", "地盤"} & set(headings("scenario"))


def test_no_chapter_advises_the_operator_or_passes_a_verdict(chapters):
    unwanted = r"ください|です[。（）が]|ます[。（）が]|ません|ました|--[a-z]|eqres [a-z]"
    unwanted += r"|ブック|問題|望まし|被害状態|地表最大"
    unwanted += r"|\bnan\b|None|\{|concern|insurance|workbook|\b(?:Give|Check|Use) (?!$)"
    for (name, lang), blocks in chapters.items():
        found = [text for text in word_strings(blocks) if re.search(unwanted, text) and text != "None"]
        assert found == [], (name, lang)
        if name != "office":
            assert not [text for text in word_strings(blocks) if re.search(r"\bPL(?![A-Z])", text)]


@pytest.mark.parametrize("lang", LANGS)
def test_the_pdf_has_every_word_of_the_word_file(reports, chapters, lang):
    text = "".join(page_texts(report_pdf(reports["old"], lang)))
    at = 0
    for words in word_strings(chapters["old", lang]):
        for character in "".join(words.split()):  # in order, between footers and repeated headings
            at = text.index(character, at) + 1
    assert at > 0.9 * len(text)


def test_money_from_a_floor_area_is_always_marked(chapters):
    with_money = [text for text in word_strings(chapters["warehouse", "ja"]) if "百万円" in text]
    sums = [text for text in with_money if "工期" not in text]
    assert len(sums) > 8
    assert [text for text in sums if text.count("百万円") > text.count("概算")] == []
    assert "概算" not in "".join(word_strings(chapters["office", "ja"]))


def test_a_building_abroad_is_warned_of_first(chapters):
    title, (style, alert), *_ = chapters["abroad", "en"]
    assert (title[0], style) == ("Title", "Report Alert")
    assert alert.startswith("OUTSIDE JAPAN")
    assert "JMA intensity" not in sentence(chapters["abroad", "en"], "At the site")


@pytest.mark.parametrize("definition", ["scenario", "risk_curve"])
def test_one_definition_runs_through_a_chapter_and_a_fit_is_named(definition):
    fitted = {
        **OFFICE,
        "reported_pml_ratio": 0.05,
        "reported_by": "架空リスク",
        "reported_pml_definition": "motion",
    }
    report = assessed(fitted, pml_definition=definition, pml_threshold="1%")
    row, blocks = results(report), written(report)
    stated = sentence(blocks, "The PML of the building")
    assert_reads(
        stated, [row["pml_ratio"], row["pml"], 0.01, *([0.9] if definition == "scenario" else []), 475]
    )
    assert "That is above 1%" in stated
    at_475 = next(cells for cells in captioned(blocks, "Loss by return period") if cells[0] == "475")
    assert_reads(at_475[4:6], [row["pml_ratio"], row["pml"]])
    fit = sentence(blocks, "架空リスク")
    assert_reads(fit, [0.05, row["fit_factor"], row["unfitted_pml_ratio"]])
    assert "At the motion" in fit


def test_nothing_that_the_engineer_typed_is_lost_or_changed():
    remarks = "\n".join(f"{n}．ＲＣ壁に<ひび割れ>&があります。補修してください。" * 9 for n in range(40))
    typed = {
        "宛名": "架空投資法人　御中",
        "確認資料": "竣工図\n構造計算書",
        "所見": remarks,
        "作成者": "=担当",
    }
    typed |= {"現地調査": datetime.datetime(2026, 10, 5), "液状化の所見": "可能性は低いです。"}
    report = assessed(PAPER | typed, report_checker="部長", report_author="overruled by the column")
    texts = list(word_strings(written(report, "ja")))
    expected = [
        "架空投資法人　御中",
        "竣工図",
        "構造計算書",
        "2026年10月5日",
        "=担当",
        "部長",
        "可能性は低いです。",
    ]
    assert set(expected + remarks.split("\n")) <= set(texts)
    assert "overruled by the column" not in texts
    assert "".join(page_texts(report_pdf(report, "ja"))).count("ひ") == 360


@pytest.mark.slow
def test_a_building_workbooks_report_cells_reach_the_chapter(eqres, tmp_path):
    book, report = tmp_path / "building.xlsx", tmp_path / "report.docx"
    workbook = openpyxl.load_workbook(ROOT / "templates/en/building.xlsx")
    typed = {"in_a0": 300, "in_is_value": 0.5, "in_cost_total": 100}
    typed |= {"report_remarks": "Seen.\nSound.", "report_firm": "Invented & Co", "report_date": 46300}
    typed |= {"report_checker": "Second engineer", "report_pml_threshold": 0.01}
    for name, value in typed.items():
        ((sheet, cell),) = workbook.defined_names[name].destinations
        workbook[sheet][cell] = value
    workbook.save(book)
    assert eqres("new", report, "--from", book)[0] == 0
    blocks = word_blocks(report.read_bytes())
    assert {"Seen.", "Sound.", "Second engineer", "Invented & Co", "2026-10-05"} <= set(word_strings(blocks))
    assert "That is above 1%" in sentence(blocks, "The PML of the building")


def test_several_buildings_give_their_reports_in_turn_and_a_figure_stays_one_page(eqres, tmp_path):
    table, pdf, word = tmp_path / "two.csv", tmp_path / "out.pdf", tmp_path / "out.docx"
    table.write_text("name,a0,is_value,cost_structure\nNorth,200,0.6,100\n,250,0.3,100\n", "utf-8")
    assert eqres("assess", table, "--out", pdf, "--out", word, "--columns", "pml")[0] == 0
    blocks = word_blocks(word.read_bytes())
    assert [text for style, text in blocks if style == "Subtitle"] == ["North"]  # and no row's number
    assert sum(text.startswith("Table 1 ") for style, text in blocks if style == "Caption") == 2
    assert sum("1.Conclusion" in page for page in page_texts(pdf.read_bytes())) == 2
    assert eqres("assess", table, "--out", pdf, "--figure", "risk_curve")[0] == 0
    assert len(page_texts(pdf.read_bytes())) == 1


def test_a_report_is_refused_for_no_building_and_for_too_many(eqres, tmp_path):
    table, word = tmp_path / "many.csv", tmp_path / "out.docx"
    table.write_text("a0,is_value,cost_total\n" + "200,0.6,100\n" * (MAX_REPORTS + 1), "utf-8")
    for arguments, remedy in (((), "--from"), (("--from", table), "Split the table")):
        status, _, errors = eqres("new", word, *arguments)
        assert status != 0
        assert remedy in errors
    status, _, errors = eqres(
        "damage-count", "--buildings", 10, "--probability", 0.3, "--rho", 0, "--out", word
    )
    assert status != 0
    assert "no report for Word" in errors
    assert list(tmp_path.iterdir()) == [table]
