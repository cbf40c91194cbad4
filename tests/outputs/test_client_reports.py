"""The reports of a portfolio and of bcp, and the console's answers: each figure is the command's."""

import io
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from eqres_xl.hazard.japan import source_group
from eqres_xl.jobs import assess, bcp, portfolio
from eqres_xl.reports import pml_levels, rounding
from eqres_xl.reports.console import report_lines
from eqres_xl.reports.json_text import plain
from eqres_xl.reports.save import report_docx, save
from eqres_xl.reports.summary import row_warnings
from eqres_xl.reports.xlsx.results import write_results
from eqres_xl.running.runner import run_job
from eqres_xl.spec import sites
from eqres_xl.spec.pages import Figures
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import LANGS, Text
from eqres_xl.tables.grid import Grid
from tests.report.pages import assert_reads as reads_as
from tests.report.pages import captioned, clipped_cells, page_texts, word_blocks, word_strings
from tests.support import print_sheet

FUND = """\
id,name,address,structure,year,cost_total,ownership,daily_loss,retrofit_strength_factor,retrofit_cost
007,=丸の内ビジネスタワー・アネックス（区分所有部分）第二別館,東京都千代田区丸の内1-1,SRC,2012,18400,50%,3,,
B,Riverside Executive Office Park and Conference Centre,東京都江東区,S,1992,2350,,1,1.5,120
C,木造の社宅,高知県高知市,W,1975,86.5,,,,
D,札幌,北海道札幌市中央区,RC,2015,900,,,,
"""
TREATMENTS = [["treatment", "action", "deductible"], ["補強", "retrofit", None], ["保険", "insure", 100]]
EVENTS = [["name", "rate", "lat", "lon", "depth", "magnitude"], ["Bay", 0.05, 35.6, 139.8, 5, 7.8]]
NUMBER = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?%?")


@pytest.fixture(scope="module")
def fund_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("fund") / "fund.csv"
    path.write_text(FUND, "utf-8")
    return path


@pytest.fixture(scope="module")
def fund(fund_file):
    options = {"samples": 4000, "scenario": "35.6,139.8,20,7.3", "event_rows": 5, "subject": "架空リート"}
    return run_job(portfolio.JOB, {"buildings": fund_file, "treatments": Grid(TREATMENTS)}, options)


@pytest.fixture(scope="module")
def fund_workbook(fund, tmp_path_factory):
    path = tmp_path_factory.mktemp("results") / "fund.xlsx"
    save(fund, path, "en")
    return path


@pytest.fixture(scope="module")
def supply_chain():
    rows = [["id", "name", "lat", "lon", "amplification", "is_value", "cost_total", "daily_loss"]]
    rows += [
        [f"S{n}", "工場" * n, 35.69 - n / 9, 139.69 + n / 7, 1 + n / 5, 0.3, 500 * n + 50, 2]
        for n in range(5)
    ]
    options = {"primary": "S0", "intensity": "6-", "outage_days": 7, "radius": 80, "spacing": 20}
    return run_job(bcp.JOB, {"sites": Grid(rows), "sources": Grid(EVENTS)}, options)


def many(count, **options):
    """A fund of buildings with long names, round one earthquake."""
    random = np.random.default_rng(count)
    rows = [["name", "lat", "lon", "structure", "year", "cost_total"]]
    for n in range(count):
        name = ("グランドメゾン第", "Riverside Executive Park ")[n % 2] * (1 + n % 4) + str(n)
        rows.append(
            [name, *random.normal((35.6, 139.8), 0.5), "RC", 1960 + n % 60, 10 ** random.uniform(1, 6)]
        )
    sources = {"buildings": Grid(rows), "sources": Grid(EVENTS)}
    return run_job(portfolio.JOB, sources, {"samples": 2000, **options})


def without_figures(report):
    """Maps take most of the time of a report."""
    pages = report.pages()
    blocks = [block for block in pages.blocks if not isinstance(block, Figures)]
    return replace(report, pages=lambda: pages._replace(blocks=blocks))


def printed_sheet(report, lang):
    file = io.BytesIO()
    write_results(replace(without_figures(report), details=tuple), file, lang)
    sheet = openpyxl.load_workbook(file).worksheets[0]
    sheet.delete_rows(int(sheet.print_area.rpartition("$")[2]) + 1, sheet.max_row)
    return sheet


def filled_rows(sheet):
    rows = ([cell.value for cell in row if cell.value is not None] for row in sheet.iter_rows())
    return [row for row in rows if row]


def under(rows, heading):
    """The rows of the chapter whose heading ends so."""
    starts = [n for n, row in enumerate(rows) if re.match(r"\d\. |Appendix", str(row[0])) and len(row) == 1]
    first = next(n for n in starts if rows[n][0].endswith(heading))
    return rows[first + 1 : next((n for n in starts if n > first), len(rows))]


def assert_reads(text, expected):
    """The numbers in a text are these, in order, each to the digits that it shows."""
    found = NUMBER.findall(text)
    assert len(found) == len(expected), found
    for shown, value in zip(found, expected, strict=True):
        digits, scale = shown.rstrip("%").replace(",", ""), 100 if shown.endswith("%") else 1
        step = 10.0 ** -len(digits.partition(".")[2])
        assert float(digits) == pytest.approx(scale * value, abs=0.5001 * step), text


def test_the_funds_first_page_has_the_commands_figures(fund, fund_workbook, fund_file, eqres):
    whole, rows = plain(fund.json(), "en"), filled_rows(openpyxl.load_workbook(fund_workbook)["Report"])
    at_475 = next(row for row in whole["risk_curve"] if row["return_period"] == 475)
    assert rows[:3] == [["Portfolio earthquake risk"], ["架空リート"], ["1. Conclusion"]]
    labels, values, notes, _, closure, _, (pml,), (properties,), (profit,), _ = under(rows, "Conclusion")
    total, damage, lost, days = (
        at_475[key] for key in ("total_loss", "loss", "business_loss", "closed_days")
    )
    assert closure == pytest.approx([total, damage, lost, days])
    assert_reads(profit, [475, lost, damage, total, days, whole["annual_business_loss"], whole["ael"]])
    assert labels == ["Portfolio PML", "AEL", "Mean property PML", "Replacement cost"]
    summed = at_475["standalone_sum"]
    figures = [at_475["loss_ratio"], whole["ael_ratio"], summed / whole["total_cost"], whole["total_cost"]]
    assert values == pytest.approx(figures)
    assert_reads(" ".join(notes), [whole["probable_loss"], whole["ael"], summed])
    assert_reads(pml, [at_475["loss_ratio"], whole["probable_loss"], 0.15, 475])
    assert "risk curve" in pml

    alone = json.loads(eqres("assess", fund_file, "--pml-definition", "risk_curve", "--json")[1])
    ratios = np.array([building["pml_ratio"] for building in alone])
    assert (ratios > 0.15).sum() == 1
    counts = [4, whole["total_cost"], 0.15, 1, ratios.max()]
    pooled = [475, at_475["loss"], at_475["diversification"], at_475["standalone_sum"]]
    assert_reads(properties, counts + (pooled if "below the sum" in properties else []))
    _, *listed, total, _ = under(rows, "The properties")
    typed = [line.split(",") for line in FUND.splitlines()[1:]]
    for row, given, own, pooled in zip(listed, typed, alone, whole["buildings"], strict=True):
        assert row[:5] == [given[0], given[1], own["matched_address"], given[3], int(given[4])]
        assert row[5:] == pytest.approx([own["total_cost"], own["pml_ratio"], pooled["tail_share"]], rel=1e-9)
        assert pooled["probable_loss"] == pytest.approx(own["pml"], rel=1e-9)
        assert set(pooled["warnings"]) <= set(own["warnings"])
    assert total[1:] == pytest.approx([whole["total_cost"], at_475["loss_ratio"], 1])


def test_the_funds_other_pages_have_the_commands_figures(fund, fund_workbook):
    whole, rows = plain(fund.json(), "en"), filled_rows(openpyxl.load_workbook(fund_workbook)["Report"])
    cost, curve = whole["total_cost"], [row for row in whole["risk_curve"] if row["loss"] in whole["losses"]]
    periods, ratios, losses, business, _ = under(rows, "Risk curve")
    assert_reads(" ".join(periods), whole["return_periods"])
    assert losses[1:] == pytest.approx(whole["losses"])
    assert ratios[1:] == pytest.approx(np.divide(whole["losses"], cost))
    assert business[1:] == pytest.approx([row["business_loss"] for row in curve])
    groups = list(fund.table("top_sources").records())[:6]
    for row, group in zip(under(rows, "The main earthquakes")[1:-1], groups, strict=True):
        keys = ("magnitude", "distance", "tail_share", "ael_share", "ael")
        assert row == pytest.approx([group["source"].en, *(group[key] for key in keys)])
        members = [
            one for one in fund.table("sources").records() if source_group(one["source"]) == group["source"]
        ]
        for key in ("tail_share", "ael"):
            assert sum(one[key] for one in members) == pytest.approx(group[key])

    _, (sentence,), _, *percentiles = under(rows, "Loss in the scenarios")[:6]
    (scenario,) = whole["scenario"]
    means = [scenario["mean_loss"] / cost, scenario["mean_loss"], scenario["mean_closed"]]
    means += [scenario["longest_downtime_days"], scenario["mean_business_loss"]]
    assert_reads(sentence.replace(scenario["scenario"], ""), means)
    by_chance = {row["non_exceedance"]: row for row in whole["scenario_losses"]}
    for chance, *values in percentiles:
        keys = ("loss_ratio", "loss", "business_loss", "damaged", "closed")
        assert values == pytest.approx([by_chance[chance][key] for key in keys])

    compared = [row for row in under(rows, "Treatments compared") if row[0] in ("As it is", "補強", "保険")]
    retrofit, policy, *compared = compared
    assert retrofit[1].startswith("Retrofit: Riverside Executive")
    assert policy == ["保険", "Insure: all properties (Deductible: 100 million yen)."]
    keys = ["treatment", "pml_ratio", "retained_loss", "retained_business_loss", "retained_total_loss"]
    keys += ["closed_days", "retained_ael", "ceded_ael"]
    for row, treated in zip(compared[:3], whole["treatments"], strict=True):
        assert row == pytest.approx([treated[key] for key in keys])
    keys = ["treatment", "cost", "premium", "net_annual_benefit", "benefit_rank", "total_loss_reduction"]
    assert compared[3][:6] == pytest.approx([whole["treatments"][1][key] for key in keys])
    basis = {row[0]: row[-1] for row in under(rows, "Method")}
    assert_reads(basis["Calculation"], [whole["probable_loss_error"]])
    assert "standard model" in basis["Loss model"]
    assert "Municipality's median" in basis["Position and ground"]


def test_every_released_sheet_stays_but_few_show_and_only_the_report_prints(fund, fund_workbook):
    book = openpyxl.load_workbook(fund_workbook)
    tables = [*fund.tables, *fund.details()]
    assert book.sheetnames[: len(tables) + 1] == ["Report", *(table.title.en for table in tables)]
    assert book["Loss by return period"]["B4"].value == pytest.approx(fund.tables[0]["loss"][0])
    assert sum(sheet.sheet_state == "visible" for sheet in book) <= 12
    assert [sheet.title for sheet in book if sheet.page_setup.useFirstPageNumber] == ["Report"]
    assert 2 <= len(book["Report"].row_breaks.brk) <= 9
    assert book["Report"].page_setup.firstPageNumber == 1


def test_libreoffice_breaks_the_sheets_pages_where_we_do(fund_workbook, soffice, tmp_path):
    printed = print_sheet(soffice, fund_workbook, "Report", tmp_path)
    breaks = openpyxl.load_workbook(fund_workbook)["Report"].row_breaks.brk
    assert len(page_texts(printed.read_bytes())) == len(breaks) + 1


@pytest.mark.slow
def test_word_prints_every_figure_of_the_sheet(fund, supply_chain):
    """The other tests here compare the sheet's with the command's."""
    for report in (fund, supply_chain):
        blocks = word_blocks(report_docx(without_figures(report), "en"))
        rows = [
            row
            for row in filled_rows(printed_sheet(report, "en"))
            if not all(isinstance(c, str) for c in row)
        ]
        in_word = [row for style, table in blocks if style == "table" for row in table]
        assert len(rows) > 10
        for row in rows:
            text = " ".join(cell for cell in row if isinstance(cell, str))
            numbers = [cell for cell in row if not isinstance(cell, str)]
            assert any(shows(cells, text, numbers) for cells in in_word), row


def shows(cells, text, numbers):
    figures = [cell for cell in cells if re.fullmatch(r"(under |-)?[\d,.]+%?\**", cell)]
    for word in text.split():  # an ID or an intensity class may look like a figure
        if word in figures:
            figures.remove(word)
    try:
        reads_as(figures, np.abs(numbers))
    except AssertionError:
        return False
    return [figure.startswith("-") for figure in figures] == [number < 0 for number in numbers]


@pytest.mark.parametrize("lang", LANGS)
def test_the_client_gets_no_advice_and_the_workbook_keeps_it(fund, supply_chain, lang):
    advice = r"ください|(?:です|ます|ません|ました)[。（）]|--[a-z]|シート「|workbook|concern|For a formal"
    for report in (fund, supply_chain):
        texts = word_strings(word_blocks(report_docx(without_figures(report), lang)))
        assert [text for text in texts if re.search(advice, text)] == []
    assert "ください" in str(filled_rows(printed_sheet(fund, "ja")))


def test_the_report_says_what_each_treatment_does():
    rows = [["name", "lat", "lon", "is_value", "cost_total"]]
    rows += [[name, 35.6, 139.8, 0.6, 100] for name in ("Offered", "Held", "Old")]
    plans = [["treatment", "action", "buildings", "lat", "lon", "deductible_ratio", "covers"]]
    plans += [["Swap", "sell", "Old"], ["Swap", "buy", "Offered"], ["Away", "move", "Held", 35.1, 139.2]]
    plans += [["Policy", "insure", "Held,Old", None, None, 0.025, "damage"]]
    sources = {"buildings": Grid(rows), "treatments": Grid(plans), "sources": Grid(EVENTS)}
    report = run_job(portfolio.JOB, sources, {"samples": 2000})
    blocks = word_blocks(report_docx(without_figures(report), "en"))
    said = dict(captioned(blocks, "The treatments"))
    assert said["Swap"] == "Sell: Old. Buy: Offered."
    assert said["Policy"] == "Insure: Held, Old (Deductible ratio: 2.5%, Covers: Damage)."
    reads_as(said["Away"], [35.1, 139.2])


@pytest.mark.parametrize(("cost", "words"), [(None, "closes for a time"), (100, "closes for over 7 days")])
def test_a_suppliers_days_closed_are_stated_only_where_they_are_known(cost, words):
    rows = [["id", "lat", "lon", "is_value", "cost_total"], ["P", 35.7, 139.7, 0.3, 100]]
    rows += [["A", 35.6, 139.7, 0.3, cost], ["B", 35.5, 139.7, 0.3, None]]
    options = {"primary": "P", "intensity": "6-", "outage_days": 7}
    report = run_job(bcp.JOB, {"sites": Grid(rows), "sources": Grid(EVENTS)}, options)
    text = " ".join(word_strings(word_blocks(report_docx(without_figures(report), "en"))))
    assert f"at least one of 2 sites {words} is" in text
    assert '"Out of service" for over 7 days' in text


def test_bcp_advises_no_hazard_curve_since_it_cannot_take_one(eqres):
    out = " ".join(
        eqres("bcp", "--primary", "35.69,139.69", "--pgv", 30, "--radius", 10, "--spacing", 10)[1].split()
    )
    assert "screening model" in out
    assert "J-SHIS curve" not in out


def test_a_pdf_is_the_report_unless_a_figure_is_named(supply_chain, tmp_path):
    report = without_figures(supply_chain)
    save(report, tmp_path / "report.pdf", "ja")
    save(report, tmp_path / "chart.pdf", "ja", figure="earthquakes")
    assert b"Matplotlib" in (tmp_path / "chart.pdf").read_bytes()
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert b"Matplotlib" not in (tmp_path / "report.pdf").read_bytes()


def as_printed(record, key):
    """JMA cuts an intensity to one decimal."""
    return int(10 * record[key] + 1e-8) / 10 if key.startswith("intensity") else record[key]


def test_bcp_names_the_source_whose_earthquakes_together_are_likeliest():
    near = [["Split", 0.01, 35.6, 139.8, depth, magnitude] for depth, magnitude in ((10, 6.6), (60, 8))]
    events = Grid([EVENTS[0], *near, ["Single", 0.013, 35.6, 139.8, 10, 6.6]])
    report = run_job(bcp.JOB, {"sources": events}, {"primary": "35.69,139.69", "pgv": 30, "radius": 20})
    groups = report.table("earthquakes").records()
    assert [group["source"] for group in groups] == ["Single", "Split", "Split"]
    (said,) = (line for line in report_lines(report, "en", 1000) if "likeliest source" in line)
    assert "Split" in said
    assert_reads(said, [1 - groups[0]["share"]])


def test_bcps_report_has_the_commands_figures(supply_chain):
    rows, found = filled_rows(printed_sheet(supply_chain, "en")), supply_chain.json()
    (primary,), (totals,) = (supply_chain.table(key).records() for key in ("primary", "totals"))
    (cause,) = supply_chain.table("earthquakes").records()
    strong, severe = (sum(site[f"probability_{key}"] for site in found[1:]) for key in ("5_upper", "6_lower"))
    _, values, _, (sentences,) = under(rows, "Conclusion")
    assert values == pytest.approx([strong, severe, totals["expected_outages"], totals["expected_loss"]])
    given = [primary["pgv"], primary["return_period"], primary["probability"], 30]
    losses = [5, totals["expected_outages"], 7, totals["expected_loss"]]
    any_stops = [4, 7, supply_chain.table("suppliers")["any_outage_probability"][0]]
    assert_reads(sentences, [*given, strong, 4, 5, severe, 6, *losses, cause["share"], *any_stops])

    by_name = {f"{site['id']} {site['name']}".strip(): site for site in found}
    shaking = ("distance", "intensity", "intensity_p90", "probability_5_upper", "probability_6_lower")
    closing = (
        "expected_loss",
        "downtime_days",
        "business_loss",
        "outage_probability",
        "joint_outage_probability",
    )
    for heading, keys in (("Shaking at each site", shaking), ("Loss and outage", closing)):
        listed = under(rows, heading)[1:-1]
        assert sorted(row[0] for row in listed) == sorted(by_name)
        for name, *cells in listed:
            numbers = [cell for cell in cells if not isinstance(cell, str)]
            assert numbers == pytest.approx([as_printed(by_name[name], key) for key in keys])
    for heading, key, keys in (
        (
            "Intensity by distance",
            "by_distance",
            ("ring", "intensity_min", "intensity_mean", "intensity_max"),
        ),
        (
            "Likeliest earthquakes",
            "earthquakes",
            ("rank", "source", "share", "magnitude", "rupture_distance", "depth"),
        ),
    ):
        for row, record in zip(under(rows, heading)[1:-1], supply_chain.table(key).records(), strict=True):
            assert row == pytest.approx([as_printed(record, column) for column in keys])


@pytest.mark.slow
@pytest.mark.parametrize("lang", LANGS)
def test_no_cell_is_clipped(fund, supply_chain, lang):
    for report in (fund, supply_chain, many(45)):
        sheet = printed_sheet(report, lang)
        assert clipped_cells(sheet) == []


@pytest.mark.slow
def test_a_long_list_moves_to_an_appendix_with_its_heading_on_every_page():
    report = many(90)
    sheet, buildings = printed_sheet(report, "en"), report.table("buildings")
    rows = filled_rows(sheet)
    leading = [row[0] for row in under(rows, "2. The properties")[1:-2]]
    assert leading == [buildings["id"][n] for n in np.argsort(-buildings["tail_share"])[:10]]
    listed = under(rows, "Appendix: The properties")
    assert [row[0] for row in listed if row[0] != "ID"][:-2] == list(buildings["id"])
    start = next(cell.row for cell in sheet["A"] if cell.value == "Appendix: The properties")
    middle, end = [cell.row for cell in sheet["A"][start:] if str(cell.value).startswith("Appendix")][:2]
    tops = [sheet.cell(each.id + 1, 1).value for each in sheet.row_breaks.brk if start < each.id < end - 1]
    assert len(tops) >= 2
    assert set(tops) == {"ID", "Region"}
    codes = [
        cell.number_format for row in sheet.iter_rows(start, middle) for cell in row if cell.value is not None
    ]
    stars = [code.count("*") - code.count("_*") for code in codes if "under 0.1%" in code][:-1]
    assert stars == [int(ratio > 0.15) for ratio in np.round(buildings["probable_loss_ratio"], 3)]
    assert 0 < sum(stars) < len(stars)


@pytest.mark.slow
@pytest.mark.parametrize("lang", LANGS)
def test_the_properties_begin_on_the_first_page_however_long_their_names(lang):
    rows = [["name", "lat", "lon", "is_value", "cost_total"]]
    rows += [[f"{'架空のグランドレジデンス' * 5}{n}", 35.6, 139.8, 0.6, 100] for n in range(12)]
    report = run_job(portfolio.JOB, {"buildings": Grid(rows), "sources": Grid(EVENTS)}, {"samples": 2000})
    sheet = printed_sheet(report, lang)
    first = next(cell.row for row in sheet.iter_rows() for cell in row if cell.value == rows[1][0])
    assert first < sheet.row_breaks.brk[0].id


@pytest.mark.parametrize(
    ("ratio", "threshold", "above"),
    [
        (0.1 + 0.05, 0.15, False),
        (0.1504, 0.15, False),
        (0.151, 0.15, True),
        (0.151, 0.2, False),
        (0.126, 0.125, True),
    ],
)
def test_a_pml_is_above_the_threshold_as_it_is_printed(ratio, threshold, above):
    assert pml_levels.marks([ratio], threshold) == ["notable" if above else ""]
    assert (
        pml_levels.standing(ratio, threshold).en
        == f"That is {'' if above else 'not '}above {100 * threshold:g}%."
    )


def test_high_pmls_are_counted():
    assert pml_levels.count_high([0.05, 0.15], "物件").en == "None has a PML above 15%."
    assert pml_levels.count_high([0.16, 0.3, 0.4], "物件", 0.2).en == "PML is above 20% for 2 of them."


def test_diversification_is_blank_where_the_portfolios_loss_passes_the_sum_of_the_single_ones():
    """Seven buildings far apart, each lost once in 300 years: alone none has a 50-year loss, but one does."""
    places = [(35, 100 + 10 * n) for n in range(7)]
    buildings = [["lat", "lon", "is_value", "cost_total"], *([*place, 0.01, 100] for place in places)]
    events = [EVENTS[0], *(["Q", 1 / 300, *place, 1, 8] for place in places)]
    sources = {"buildings": Grid(buildings), "sources": Grid(events)}
    report = run_job(
        portfolio.JOB, sources, {"samples": 2000, "return_periods": "50,475", "max_distance": 50}
    )
    short, long = report.tables[0].records()
    assert (short["loss"], long["loss"], long["standalone_sum"]) == pytest.approx((100, 100, 700))
    assert short["standalone_sum"] < 1
    assert np.isnan(short["diversification"])
    assert long["diversification"] == pytest.approx(6 / 7)
    assert "is 86% below the sum" in str(filled_rows(printed_sheet(report, "en")))


def test_an_incomplete_total_is_the_first_thing_said(tmp_path):
    rows = [
        ["id", "lat", "lon", "is_value", "cost_total"],
        ["A", 35.6, 139.8, 0.6, 100],
        ["B", 35, 139, "?!", 9],
    ]
    sources = {"buildings": Grid(rows), "sources": Grid(EVENTS)}
    report = run_job(portfolio.JOB, sources, {"samples": 2000, "skip_bad_rows": True})
    (alert,) = report.alerts
    assert "incomplete" in alert.en.lower()
    for lang in LANGS:
        lines = list(report_lines(report, lang, 1000))
        assert [n for n, line in enumerate(lines) if alert(lang) in line] == [0]
        assert filled_rows(printed_sheet(report, lang))[1] == [alert(lang)]


@pytest.mark.parametrize("lang", LANGS)
def test_the_console_leads_with_the_answer_in_about_a_dozen_lines(supply_chain, lang):
    report = many(45)
    whole = report.json()
    for each in (report, supply_chain):
        lines = list(report_lines(each, lang, 1000))
        warned = [line for line in lines if line.startswith(("Warning: ", "注意: "))]
        assert len(lines) - len(warned) <= 16
        assert len({NUMBER.sub("", line) for line in warned}) == len(warned)
    _, pml, _, ael, losses, *_ = report_lines(report, lang, 1000)
    assert_reads(re.split(r"\. |。", pml)[0], [whole["pml_ratio"], whole["probable_loss"]])
    assert_reads(ael, [whole["ael_ratio"], whole["ael"]])
    assert_reads(losses, np.ravel([whole["return_periods"], whole["losses"]], order="F"))


def test_the_console_gives_one_buildings_figures(eqres, tmp_path):
    path = tmp_path / "one.csv"
    header = "a0,amplification,is_value,cost_total,retrofit_is_value,retrofit_cost,target_pml_ratio"
    path.write_text(f"{header}\n200,2.5,0.4,1234,0.6,50,5%\n", "utf-8")
    (row,), out = json.loads(eqres("assess", path, "--json")[1]), eqres("assess", path)[1]
    _, pml, motion, spread, means, _, retrofit, required, basis, *_ = out.replace("\n  ", " ").splitlines()
    assert_reads(pml, [row["pml_ratio"], row["pml"], 0.15])
    assert_reads(motion, [0.9, row["pgv"], 475])
    assert_reads(spread, [row["pml_ratio_strong"], row["pml_ratio_weak"], 1.25, 0.8])
    assert_reads(means, [row[key] for key in ("nel_ratio", "nel", "ael_ratio", "ael", "downtime_days")])
    assert_reads(retrofit, [row[key] for key in ("retrofit_pml_ratio", "retrofit_pml", "benefit_cost_ratio")])
    assert_reads(required, [0.05, np.ceil(100 * row["required_is"]) / 100])
    assert basis.startswith("Loss model: Standard.")


@pytest.mark.parametrize(("lang", "words"), [("en", "under 0.1%"), ("ja", "0.1%未満")])
@pytest.mark.parametrize("count", [1, 2])
def test_a_pml_of_nothing_and_no_cost(eqres, tmp_path, lang, words, count):
    path = tmp_path / "far.csv"
    path.write_text("scenario_pgv,is_value\n" + "5,1.2\n" * count, "utf-8")
    out = eqres("assess", path, "--lang", lang)[1]
    assert words in out.splitlines()[1]
    assert not re.search("nan|million yen|百万円", out)


@pytest.mark.parametrize(("value", "expected"), [(0.501, "0.51"), (0.57, "0.57"), (0.1 + 0.2, "0.30")])
def test_a_required_is_is_never_rounded_down(value, expected):
    assert rounding.required_is_text(value) == expected


def test_a_whole_buildings_nel_is_drawn_by_damage_state():
    rows = [["a0", "amplification", "is_value", "cost_total"], [200, 2.5, 0.4, 1000]]
    report = run_job(assess.JOB, {"buildings": Grid(rows)}, {"loss_model": "graded"})
    (bars,) = (figure for figure in report.figures() if figure.key == "components")
    states = report.table("damage_states")
    assert list(bars.categories) == list(states["state"])
    assert bars.series[0][1] == pytest.approx(states["nel"])


def test_warnings_that_differ_only_in_their_figures_are_said_once():
    wording = Text("The chance is {p:.1%}.", "確率は {p:.1%} です。")
    cells = [[wording.format(p=chance)] for chance in (0.12, 0.3, 0.12, 0.456)]
    table = ResultTable("a", wording, {sites.ID: list("ABCD"), sites.WARNINGS: cells})
    (said,) = row_warnings(table)
    assert said.en == "[A, C] The chance is 12.0%. Likewise, with other figures: B, D."
    (said,) = row_warnings(replace(table, columns={sites.ID: list("1234"), sites.WARNINGS: cells}))
    assert said.en == "[ID 1, 3] The chance is 12.0%. Likewise, with other figures: ID 2, 4."


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (1234.5, "1,235"),
        (99.94, "99.9"),
        (1.25, "1.3"),
        (0.285, "0.29"),
        (0.0534, "0.053"),
        (0.0021, "0.0021"),
        (3e-6, "0.000003"),
        (1e-9, "0.00"),
        (0, "0.00"),
    ],
)
def test_money_is_rounded_as_excel_shows_it(value, expected):
    assert rounding.money_text(value) == (f"{expected} million yen", f"{expected}百万円")
