"""A fund's and a company's decisions, as users meet them."""

import json

import numpy as np
import pytest

from eqres_xl.jobs.portfolio import JOB
from eqres_xl.reports.rounding import days_text
from eqres_xl.running.runner import run_job
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.pages import Paragraph

HEADER = "id,name,lat,lon,amplification,is_value,cost_total,daily_loss,retrofit_is_value,retrofit_cost\n"
A = "A,Ginza,35.68,139.77,1.5,0.4,900,2,0.8,30\n"
B = "B,Yokohama,35.45,139.63,1.6,0.7,600,1,,\n"
C = "C,Chiba,35.60,140.10,1.2,0.6,750,,,\n"
D = "D,Osaka,34.70,135.50,1.5,0.5,2000,1,,\n"
EVENTS = """\
name,rate,lat,lon,depth,magnitude,kind
Bay,0.002,35.6,139.8,20,7.5,interplate
Boso,0.006,35.2,140.0,25,7.8,interplate
Osaka,0.004,34.7,135.5,10,7.2,crustal
"""
TRADES = "treatment,action,buildings\nsale,sell,Ginza\npurchase,buy,D\nswap,sell,A\nswap,buy,D\n"
DEFINITIONS = ["risk_curve", "scenario", "motion"]


@pytest.fixture
def analyse(write):
    def report(rows=A + B + C, treatments=None, earlier=None, header=HEADER, sources=EVENTS, **options):
        texts = {"buildings": header + rows, "sources": sources, "treatments": treatments}
        paths = {key: write(f"{key}.csv", text) for key, text in texts.items() if text}
        paths["earlier"] = write("earlier.csv", header + earlier) if isinstance(earlier, str) else earlier
        return run_job(JOB, paths, {"samples": 10_000, "max_distance": 200, **options})

    return report


def totals(report):
    return report.table("portfolio").records()[0]


def first_page(report):
    blocks = report.pages().blocks
    return " ".join(block.words.en for block in blocks[:8] if isinstance(block, Paragraph))


@pytest.mark.parametrize("definition", DEFINITIONS)
def test_sales_and_purchases_agree_with_the_lists_that_they_leave(analyse, definition):
    report = analyse(D + A + B + C, TRADES, pml_definition=definition)
    assert list(report.table("buildings")["id"]) == ["A", "B", "C"]
    rows = report.table("treatments").records()
    for row, listed in zip(rows, (A + B + C, B + C, A + B + C + D, B + C + D), strict=True):
        fresh = totals(analyse(listed, pml_definition=definition, seed=5))
        assert (row["total_cost"], row["ael"]) == pytest.approx((fresh["total_cost"], fresh["ael"]), rel=1e-3)
        error = np.hypot(row["pml_error"], fresh["pml_error"])
        assert row["pml"] == pytest.approx(fresh["pml"], abs=4 * error, rel=1e-6)
        assert row["pml_ratio"] == pytest.approx(row["pml"] / fresh["total_cost"])
    assert rows[1]["loss_reduction"] > 0 > rows[2]["loss_reduction"]
    assert np.isnan([row["net_annual_benefit"] for row in rows[1:]]).all()
    marginal = report.table("marginal_effects").records()[0]
    if definition != "scenario":  # where a sale has its own earthquake
        assert marginal["pml_without"] == pytest.approx(rows[1]["pml"])
        assert marginal["pml_ratio_without"] == pytest.approx(rows[1]["pml_ratio"])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("x,buy,\n", "Name the buildings"),
        ("x,buy,Z\n", 'the ID "Z"'),
        ("x,buy,C\ny,sell,C\n", "not held now"),
        ("x,buy,C\ny,insure,C\n", "does not hold"),
        ("x,sell,A\nx,retrofit,A\n", "does not hold"),
        ('x,sell,"A,B,C"\n', "no building held"),
        ('x,buy,"A,B,C"\n', "no building held"),
    ],
)
def test_trades_that_cannot_be_made(analyse, rows, words):
    with pytest.raises(InputError) as error:
        analyse(treatments="treatment,action,buildings\n" + rows)
    assert words in error.value.describe()


def test_a_percentage_among_the_amounts_is_sent_to_its_own_column(analyse):
    with pytest.raises(InputError) as error:
        analyse(treatments="treatment,action,deductible\nx,insure,5%\n")
    assert "row 2, column C (deductible): This column takes an amount" in error.value.describe()


PRICED = """\
treatment,action,buildings,lat,lon,deductible,deductible_ratio,covers,cost,premium
fix,retrofit,,,,,,,,
go,move,A,33.6,130.4,,,,5000,
amount,insure,,,,45,,,,9
percent,insure,,,,10,2%,,,9
all,insure,,,,0,,both,,50
free,move,B,33.6,130.4,,,,,
"""


def test_treatments_are_priced_and_ranked(analyse):
    report = analyse(treatments=PRICED, budget=40)
    before, fix, go, amount, percent, everything, free = report.table("treatments").records()
    annual = before["ael"] + before["annual_business_loss"]
    annuity = sum(1.04**-year for year in range(1, 31))
    saved = annual - fix["ael"] - fix["annual_business_loss"]
    assert fix["net_annual_benefit"] == pytest.approx(saved - 30 / annuity)
    assert percent["retained_loss"] == amount["retained_loss"] == pytest.approx(0.02 * 2250)
    assert amount["retained_business_loss"] == before["retained_business_loss"] > 0
    assert amount["net_annual_benefit"] == pytest.approx(amount["ceded_ael"] - 9)
    assert everything["retained_total_loss"] == pytest.approx(0, abs=1e-6)
    assert everything["net_annual_benefit"] == pytest.approx(annual - 50)
    assert everything["closed_days"] == before["closed_days"] > 0
    assert (everything["reduction_rank"], go["benefit_rank"]) == (1, 5)
    assert go["best_within_budget"] == everything["best_within_budget"] == "over_budget"
    affordable = [before, fix, amount, percent]
    for key, mark in (("net_annual_benefit", "benefit"), ("total_loss_reduction", "reduction")):
        assert max(affordable, key=lambda row: row[key])["best_within_budget"] in (mark, "both")
    assert np.isnan(free["net_annual_benefit"])
    assert free["best_within_budget"] == ""
    assert any("No net benefit is given for free" in warning.en for warning in report.warnings)
    assert f"the longest downtime is {days_text(before['closed_days'])} days" in first_page(report)


def test_earlier_labels_are_still_understood(analyse):
    policy = "treatment,action,covers\nx,insure,Lost profit\n"
    report = analyse(treatments=policy, samples=1000, columns="Longest closure,Longest closure: std. error")
    assert [field.key for field in report.tables[0].columns] == ["closed_days", "closed_days_error"]
    insured = report.table("treatments").records()[1]
    assert insured["ceded_annual_business_loss"] > 0 == insured["ceded_ael"]


def test_the_disclosure_table(analyse):
    header = "id,lat,lon,is_value,cost_total,reported_pml_ratio,reported_by,reported_pml_definition\n"
    rows = "A,35.68,139.77,0.5,1000,20%,Firm X,\nD,34.7,135.5,0.5,400,,,\n"
    rows += "B,35.45,139.63,0.7,500,4%,Firm Y,motion\n"
    report = analyse(rows, header=header, as_of="2026-03-31", report_firm="Us", pml_threshold=0.12)
    a, b, kanto, d, kinki, summed, portfolio = report.table("disclosure").records()
    assert (a["pml"], a["cover_needed"], b["cover_needed"]) == pytest.approx((200, 80, 0), abs=0.5)
    assert [row["assessor"] for row in (a, b, d)] == ["Firm X", "Us", "Us"]
    assert (kanto["region"], kanto["total_cost"], kinki["region"]) == ("kanto", 1500, "kinki")
    assert summed["pml"] == pytest.approx(a["pml"] + b["pml"] + d["pml"])
    assert (portfolio["pml"], portfolio["as_of"]) == (totals(report)["pml"], "2026-03-31")


def test_the_first_page_names_the_properties_above_the_threshold(analyse):
    rows = "".join(f"{k},Site {k},35.68,139.77,1.5,{0.3 + k / 100},100,,,\n" for k in range(15))
    page = first_page(analyse(rows, pml_threshold=0.01, samples=1000))
    assert "Above it: Site 0 (" in page
    assert "Site 11 (" in page
    assert "and 3 more" in page


def test_no_curve_is_advised_that_a_portfolio_cannot_take(analyse):
    warnings = " ".join(warning.en for warning in analyse(A, sources=None, samples=1000).warnings)
    assert "screening model" in warnings
    assert "J-SHIS curve" not in warnings


EARLIER = D + A.replace(",0.4,", ",0.3,") + B.replace(",600,", ",400,")


@pytest.mark.parametrize("definition", DEFINITIONS)
def test_the_changes_since_an_earlier_list_add_up(analyse, definition):
    report = analyse(earlier=EARLIER, pml_definition=definition)
    first, other, *steps, last = report.table("changes").records()
    kinds = [(step["change"], step["id"]) for step in steps]
    assert kinds == [("bought", "C"), ("sold", "D"), ("reassessed", "A"), ("revalued", "B")]
    then = totals(analyse(EARLIER, pml_definition=definition))
    assert (first["pml"], first["total_cost"]) == pytest.approx((then["pml"], then["total_cost"]))
    assert (last["pml"], last["total_cost"]) == pytest.approx((totals(report)["pml"], 2250))
    assert last["pml"] == pytest.approx(totals(analyse(pml_definition=definition))["pml"])
    assert steps[0]["pml_change"] > 0 > steps[2]["pml_change"]
    if definition != "scenario":  # where the rest also holds the change of earthquake
        assert steps[1]["pml_change"] < 0 < steps[3]["pml_change"]
        assert abs(other["pml_change"]) <= 5 * then["pml_error"] + 1e-5


def test_a_list_with_no_ids_is_matched_by_name(analyse):
    header, rows = HEADER.removeprefix("id,"), [row[2:] for row in (A, B, C)]
    changes = analyse("".join(rows[1:]), earlier="".join(rows), header=header).table("changes")
    assert (changes["change"][2:-1], changes["name"][2]) == (["sold"], "Ginza")


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_earlier_results_tell_what_the_earlier_list_does(eqres, analyse, write, tmp_path, lang):
    saved = tmp_path / "results.xlsx"
    common = ("--sources", write("e.csv", EVENTS), "--samples", 10_000, "--max-distance", 200)
    then = write("then.csv", HEADER + EARLIER)
    assert eqres("portfolio", then, *common, "--lang", lang, "--out", saved)[0] == 0
    now = write("now.csv", HEADER + A + B + C)
    _, output, _ = eqres("portfolio", now, *common, "--earlier", saved, "--json")
    from_list = analyse(earlier=EARLIER).table("changes")
    rows = json.loads(output)["changes"]
    assert [row["change"] for row in rows] == from_list["change"]
    assert [row["pml"] for row in rows] == pytest.approx(from_list["pml"], rel=0.03)
    with pytest.raises(InputError) as error:
        analyse(earlier=saved, reference_period=1000)
    assert "another reference return period" in error.value.describe()


def test_an_error_in_the_earlier_list_skips_no_present_row(analyse):
    with pytest.raises(InputError) as error:
        analyse(earlier=A.replace(",0.4,", ",bad,") + B, skip_bad_rows=True)
    assert "earlier.csv, row 2" in error.value.describe()
