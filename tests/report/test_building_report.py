"""The building's four pages: their figures against the command's, their fit, and what outlives a change."""

import json
from datetime import datetime
from functools import cache

import pandas as pd
import pytest

import eqres_xl
from eqres_xl.jobs.assess import JOB
from eqres_xl.jobs.assess.inputs import load_inputs
from eqres_xl.jobs.assess.workbook.build import build_workbook
from eqres_xl.jobs.assess.workbook.content import Content
from eqres_xl.jobs.assess.workbook.from_tables import contents_of
from eqres_xl.jobs.assess.workbook.packing import whole_draft, with_values
from eqres_xl.jobs.assess.workbook.report.printed import MAX_REPORTS
from eqres_xl.jobs.runner import make_request
from eqres_xl.reports.pdf import workbook_pdf
from eqres_xl.reports.rounding import money_decimals, money_text, percent_text, pml_text, rounded
from eqres_xl.spec.text import LANGS
from tests.report.pages import overfull_cells, page_texts, shown_rows
from tests.support import convert, print_sheet
from tests.workbook.forms import stored

LONG_NAME = "（仮称）架空ロジスティクスパーク湾岸第二物流センター Ａ棟・Ｂ棟および附属事務所棟（信託受益権）"
BUILDINGS = {
    "office": {"address": "東京都千代田区丸の内1丁目", "structure": "S", "year": 2015, "cost_total": 12_400},
    "old": {
        **{
            "lat": 34.70,
            "lon": 135.50,
            "structure": "RC",
            "year": 1972,
            "is_value": 0.35,
            "cost_total": 1800,
        },
        **{"retrofit_is_value": 0.7, "retrofit_cost": 120, "daily_loss": 1.5, "target_pml_ratio": 0.1},
        "ownership": 0.5,
    },
    "house": {"address": "高知県高知市本町", "structure": "W", "year": 1975, "cost_total": 25},
}


@cache
def content(name):
    request = make_request(JOB, {"buildings": pd.DataFrame([{"name": LONG_NAME, **BUILDINGS[name]}])}, {})
    return contents_of(request, load_inputs(request))[0]


@cache
def workbook(name, lang):
    return with_values(build_workbook(content(name), lang))


def retyped(source, lang="en", **entries):
    """The workbook after a user has typed into its named cells."""
    book = build_workbook(source, lang)
    for name, value in entries.items():
        ((sheet, cell),) = book.defined_names[name].destinations
        book[sheet][cell.replace("$", "")] = value
    return with_values(book)


def starting(rows, *first):
    """The rest of the one row that begins so."""
    (row,) = (row for row in rows if tuple(row[: len(first)]) == first)
    return row[len(first) :]


def after(rows, first, count):
    start = next(index for index, row in enumerate(rows) if row[0] == first) + 1
    return rows[start : start + count]


def pml(ratio):
    return pml_text(ratio).en


def span(*ends):
    return " to ".join(dict.fromkeys(map(pml, ends)))


def amount(value):
    return rounded(value, money_decimals(value))


@pytest.mark.slow
@pytest.mark.parametrize("name", BUILDINGS)
def test_each_figure_is_the_commands(name):
    table = pd.DataFrame([BUILDINGS[name]])
    result, rows = eqres_xl.run("assess", table), shown_rows(workbook(name, "en"))
    (main,) = result.table().to_dict("records")
    words, cost = " ".join(cell for row in rows for cell in row), main["total_cost"]

    answer, spread = after(rows, "PML (probable maximum loss)", 2)
    assert (answer[0], spread[0]) == (pml(main["pml_ratio"]), money_text(main["pml"]).en)
    assert f"{span(main['pml_ratio_strong'], main['pml_ratio_weak'])} with" in spread[1]
    if main["located_by"] == "municipality":
        assert f"{span(main['pml_ratio_firm_ground'], main['pml_ratio_soft_ground'])} on" in spread[1]
    ratios, amounts = after(rows, "NEL (mean loss)", 2)
    days = rounded(main["downtime_days"], int(main["downtime_days"] < 10))
    assert ratios == [pml(main["nel_ratio"]), percent_text(main["ael_ratio"], 3).en, f"{days} days"]
    assert [cell.split()[0] for cell in amounts[:2]] == [amount(main["nel"]), amount(main["ael"])]
    assert f"rebuilding takes {main['construction_days']:,.0f} days" in amounts[2]
    assert starting(rows, "Replacement cost")[0].startswith(money_text(cost).en)
    assert all(warning in words for warning in result.json()[0]["warnings"])

    assert starting(rows, "Position")[0].startswith(f"{main['lat']:.4f}°N, {main['lon']:.4f}°E")
    assert starting(rows, "Site amplification")[0].startswith(rounded(main["amplification"], 2))
    assert starting(rows, "Bedrock motion") == [f"{main['pgv'] / main['amplification']:.0f} cm/s"]
    assert starting(rows, "Surface motion") == [f"{main['pgv']:.0f} cm/s"]
    place = pd.DataFrame([{key: main[key] for key in ("lat", "lon", "amplification")}])
    (chances,) = eqres_xl.run("hazard", place).table("intensity").to_dict("records")
    for intensity in ("5 lower", "5 upper", "6 lower", "6 upper"):
        chance = chances["probability_" + intensity.replace(" ", "_")]
        assert starting(rows, f"{intensity} or more in 30 years") == [
            "over 99.9%" if chance >= 0.9995 else pml(chance)
        ]
    earthquakes = [
        [
            *(
                one.source,
                f"{one.share:.0%}",
                rounded(one.magnitude, 1),
                f"{one.distance:.0f}",
                f"{one.pgv:.0f}",
            ),
            *(pml(one.mean_loss_ratio), pml(one.upper_loss_ratio)),
        ]
        for one in result.table("earthquakes").itertuples()
    ]
    assert after(rows, "Source", len(earthquakes)) == earthquakes

    for state in result.table("damage_states").itertuples():
        assert starting(rows, state.state)[1:3] == [rounded(state.median, 0), pml(state.probability)]
    assert pml(main["chance_none"]) in starting(rows, "No damage")
    curve = result.table("risk_curve").set_index("return_period")
    for years in (50, 100, 200, 475, 1000, 2500, 5000):
        motion, *losses = curve.loc[years, ["pgv", "nel", "pml", "probable_loss"]]
        assert starting(rows, f"{years:,}") == [f"{motion:.0f}", *(pml(loss / cost) for loss in losses)]
    (scenario,) = result.table("scenario_pml").itertuples()
    three = [main["pml_ratio"], scenario.scenario_pml_ratio, main["probable_loss_ratio"]]
    expected = [list(map(pml, three)), [money_text(ratio * cost).en for ratio in three]]
    assert after(rows, "● PML of this report", 2) == expected
    assert f"{scenario.source}, M{scenario.magnitude:.1f}, {scenario.distance:.0f} km" in words
    for case, prefix in [("As it is", ""), ("After retrofit", "retrofit_")][: 1 + (name == "old")]:
        money = [amount(main[prefix + key]) for key in ("pml", "nel", "ael")]
        assert starting(rows, case)[:4] == [pml(main[prefix + "pml_ratio"]), *money]
    if name == "old":
        assert f"{money_text(main['retrofit_benefit']).en} at present value" in words
        assert f"{main['benefit_cost_ratio']:.2f} times its cost" in words
        held = main["retrofit_benefit"] / main["benefit_cost_ratio"]
        assert f"assumed: Is = 0.70, a cost of {money_text(held).en}." in words
        assert main["retrofit_pml_ratio"] < 0.1 < main["pml_ratio"]
        assert "does not meet the target PML of 10.0%. After the retrofit it does." in words
        assert f"Is value of {-(-round(1000 * main['required_is']) // 10) / 100:.2f} or more" in words


@pytest.mark.slow
@pytest.mark.parametrize("lang", LANGS)
@pytest.mark.parametrize("name", BUILDINGS)
def test_four_pages_with_nothing_clipped(name, lang):
    assert overfull_cells(workbook(name, lang)) == []
    pages = page_texts(workbook_pdf(workbook(name, lang)))
    assert [page[-3:] for page in pages] == ["1/4", "2/4", "3/4", "4/4"]
    assert "".join(LONG_NAME.split()) in pages[0]


def test_libreoffice_works_out_the_same_words_and_figures(soffice, tmp_path):
    cases = {"old": "ja", "office": "en", "house": "ja"}
    for name, lang in cases.items():
        (tmp_path / f"{name}.xlsx").write_bytes(whole_draft(build_workbook(content(name), lang)))
    convert(soffice, [tmp_path / f"{name}.xlsx" for name in cases], tmp_path / "calculated", "xlsx")
    for name, lang in cases.items():
        assert shown_rows((tmp_path / "calculated" / f"{name}.xlsx").read_bytes()) == shown_rows(
            workbook(name, lang)
        )


def test_libreoffice_prints_the_same_four_pages(soffice, tmp_path):
    (tmp_path / "old.xlsx").write_bytes(workbook("old", "en"))
    pages = page_texts(print_sheet(soffice, tmp_path / "old.xlsx", "Results", tmp_path).read_bytes())
    chapters = ("1.Conclusion", "2.Thesite", "3.Damageandloss", "4.Basis")
    assert len(pages) == 4
    for number, (page, chapter) in enumerate(zip(pages, chapters, strict=True), 1):
        assert chapter in page
        assert f"{number}/4" in page


@pytest.mark.slow
@pytest.mark.parametrize(
    ("entries", "moved", "changed"),
    [
        ({"in_cost_total": 900, "in_name": "Renamed"}, False, False),
        ({"in_year": 1980}, False, True),
        ({"in_amplification": 2.4}, False, True),
        ({"in_return_period": 200}, False, True),
        ({"in_address": "大阪府大阪市北区"}, True, True),
    ],
)
def test_the_engines_figures_are_withdrawn_once_the_inputs_change(entries, moved, changed):
    rows = shown_rows(retyped(content("office"), **entries))
    words = " ".join(cell for row in rows for cell in row)
    assert ("The place has changed" in words, "The inputs have changed since" in words) == (moved, changed)
    assert ("Tachikawa" in words) != moved
    (first,), (three,) = after(rows, "Source", 1), after(rows, "● PML of this report", 1)
    assert (first[-1] == "–", three[1] == "–") == (changed, changed)
    assert three[0].endswith("%")


@pytest.mark.slow
def test_a_blank_workbook_with_a_drop_down_place_says_why_it_has_no_map():
    entries = {"in_prefecture": "北海道", "in_municipality": "旭川市", "in_structure": "RC", "in_is_value": 3}
    data = retyped(Content(), **entries)
    rows = shown_rows(data)
    words = " ".join(cell for row in rows for cell in row)
    assert after(rows, "PML (probable maximum loss)", 1)[0][0] == "under 0.1%"
    assert starting(rows, "Address") == ["北海道旭川市"]
    assert "which formulas cannot run" in words
    assert "random in time" in words
    assert overfull_cells(data) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("landform", "advised"), [("埋立地", True), ("三角州・海岸低地", True), ("火山灰台地", False)]
)
def test_a_liquefaction_study_is_advised_by_landform(landform, advised):
    (note,) = starting(shown_rows(retyped(content("office"), saved_landform=landform)), "Liquefaction")
    assert ("study is advised" in note, "does not suggest" in note) == (advised, not advised)


@pytest.mark.slow
def test_the_engineers_words_survive_remaking_and_reach_the_pdf(eqres, tmp_path):
    own = {"report_firm": "架空構造事務所", "report_author": "作成者名", "report_date": datetime(2026, 4, 1)}
    own["report_remarks"] = "- 柱脚に錆。\n補修が望ましい。"
    first, second, pdf = (tmp_path / name for name in ("first.xlsx", "second.xlsx", "report.pdf"))
    first.write_bytes(retyped(content("house"), **own))
    assert eqres("new", second, "--from", first, "--lang", "ja")[0] == 0
    assert eqres("new", pdf, "--from", second, "--lang", "ja")[0] == 0
    last = page_texts(pdf.read_bytes())[-1]
    assert all(
        part in last for part in ("-柱脚に錆。補修が望ましい。", "架空構造事務所", "作成者名", "2026年4月1日")
    )


@pytest.mark.slow
def test_several_buildings_give_their_reports_in_turn_and_a_figure_stays_one_page(eqres, tmp_path):
    table, pdf = tmp_path / "two.csv", tmp_path / "out.pdf"
    table.write_text("id,a0,is_value,cost_structure\nNorth,200,0.6,100\nSouth,250,0.3,100\n", "utf-8")
    status, output, _ = eqres("assess", table, "--out", pdf, "--json")
    pages = page_texts(pdf.read_bytes())
    assert (status, [page[-3:] for page in pages]) == (0, ["1/4", "2/4", "3/4", "4/4"] * 2)
    for page, building in zip(pages[::4], json.loads(output), strict=True):
        assert building["id"] in page
        assert f"thePMLis{pml(building['pml_ratio'])}" in page
    assert eqres("assess", table, "--out", pdf, "--figure", "risk_curve")[0] == 0
    assert len(page_texts(pdf.read_bytes())) == 1


@pytest.mark.slow
def test_the_blank_report_names_what_is_missing(tmp_path):
    data, path = retyped(Content()), tmp_path / "blank.xlsx"
    path.write_bytes(data)
    rows = shown_rows(data)
    assert len(page_texts(workbook_pdf(data))) == 4
    assert after(rows, "PML (probable maximum loss)", 1) == [["–"]]
    assert after(rows, "Earthquake risk assessment", 1) == [[stored(path)["first_problem"]]]
    assert not any("[[" in cell or cell.startswith("#") for row in rows for cell in row)


def test_a_pdf_is_refused_for_no_building_and_for_too_many(eqres, tmp_path):
    table, pdf = tmp_path / "many.csv", tmp_path / "out.pdf"
    table.write_text("a0,is_value,cost_total\n" + "200,0.6,100\n" * (MAX_REPORTS + 1), "utf-8")
    for arguments, remedy in (((), "--from"), (("--from", table), "Split the table")):
        status, _, errors = eqres("new", pdf, *arguments)
        assert status != 0
        assert remedy in errors
    assert list(tmp_path.iterdir()) == [table]


@pytest.mark.slow
def test_an_is_value_below_the_pass_mark_is_pointed_out():
    def says_so(book):
        return any("usual pass mark" in str(cell) for row in shown_rows(book) for cell in row)

    assert says_so(workbook("old", "en")) and not says_so(workbook("office", "en"))
    assert not says_so(retyped(content("old"), in_is_value=0.6))
