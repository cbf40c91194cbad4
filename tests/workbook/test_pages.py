"""What a reader of the workbook sees: its sheets, the calculation sheet, and the report."""

import io
from datetime import datetime
from functools import cache
from itertools import chain

import formualizer
import pandas as pd
import pytest
from openpyxl import Workbook
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from python_calamine import CalamineWorkbook

from eqres_xl.inputs.assessment.load import load_inputs
from eqres_xl.jobs.assess import JOB
from eqres_xl.reports.rounding import money_text, pml_text
from eqres_xl.running.runner import make_request, run_job
from eqres_xl.spec.building_warnings import FITTED
from eqres_xl.workbook import titles
from eqres_xl.workbook.build import build_workbook
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.factors import Step, write_strip
from eqres_xl.workbook.from_tables import contents_of
from eqres_xl.workbook.packing import with_values
from eqres_xl.workbook.page import Page
from tests.workbook import cases
from tests.workbook.forms import stored

OFFICE = {"address": "東京都江東区豊洲3丁目", "structure": "S", "year": 2008, "storeys": 14}
REPORTED = {"reported_pml_ratio": 0.045, "reported_by": "Invented Risk"}
# Each building with the definition of its PML.
BUILDINGS = {
    "fitted": (OFFICE | REPORTED | {"floor_area": 12_000, "reported_pml_definition": "scenario"}, "motion"),
    "old": (
        {"lat": 34.70, "lon": 135.50, "structure": "RC", "is_value": 0.35, "cost_total": 1800}
        | {"retrofit_is_value": 0.7, "retrofit_cost": 120, "target_pml_ratio": 0.06, "ownership": 0.5},
        "risk_curve",
    ),
    "scenario": (OFFICE | {"cost_total": 4000, "retrofit_isolated": "yes"}, "scenario"),
    "paper": (
        {"a0": 200, "is_value": 0.56, "cost_foundation": 40, "cost_structure": 197, "cost_finish": 144},
        "motion",
    ),
}


def job_input(name):
    building, definition = BUILDINGS[name]
    return {"buildings": pd.DataFrame([building])}, {"pml_definition": definition}


@cache
def content(name):
    request = make_request(JOB, *job_input(name))
    return contents_of(request, load_inputs(request))[0]


class Opened:
    """A workbook after a user has typed these entries into its named cells."""

    def __init__(self, source, **entries):
        self.book = build_workbook(source, "en")
        for name, value in entries.items():
            sheet, cell = self._place(name)
            self.book[sheet][cell] = value
        self.data = with_values(self.book)
        values = CalamineWorkbook.from_filelike(io.BytesIO(self.data))
        self.rows = cache(lambda sheet: values.get_sheet_by_name(sheet).to_python(skip_empty_area=False))

    def _place(self, name):
        ((sheet, cells),) = self.book.defined_names[name].destinations
        return sheet, cells.replace("$", "")

    def __getitem__(self, name):
        sheet, cell = self._place(name)
        column, row, *_ = range_boundaries(cell)
        return self.rows(sheet)[row - 1][column - 1]

    def printed(self, title):
        *_, columns, rows = range_boundaries(self.book[title.en].print_area.rpartition("!")[2])
        return [row[:columns] for row in self.rows(title.en)[:rows]]

    def words(self, title):
        return " ".join(cell for row in self.printed(title) for cell in row if isinstance(cell, str))


@cache
def opened(name):
    return Opened(content(name))


class Edited(Opened):
    """As `Opened`, but typed into the workbook that is already built, which is several times quicker."""

    def __init__(self, name, **entries):
        self.book = opened(name).book
        self.live = formualizer.load_workbook_bytes(opened(name).data)
        for key, value in entries.items():
            sheet, cell = self._place(key)
            self.live.set_value(sheet, *coordinate_to_tuple(cell), value)
        self.live.evaluate_all()
        self.rows = cache(self._rows)
        values = (value for title in self.book.sheetnames for row in self.rows(title) for value in row)
        assert all(isinstance(value, str | float | int | None) for value in values), "a cell holds an error"

    def _rows(self, title):
        rows = range(1, self.book[title].max_row + 1)
        columns = range(1, self.book[title].max_column + 1)
        return [[self.live.get_value(title, row, column) for column in columns] for row in rows]


def test_at_most_ten_sheets_show_and_the_calculation_is_one_page_of_short_formulas(form):
    book = form("blank", "ja").book
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible" and sheet.title != "Probe"]
    assert len(shown) <= 9 and "計算書" in shown  # online replies make a tenth
    sheet = book["計算書"]
    assert (sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight) == (1, 1)
    printed = sheet[sheet.print_area.rpartition("!")[2].replace("$", "")]
    numeric = [c.value for row in printed for c in row if c.data_type == "f" and c.number_format != "General"]
    assert len(numeric) > 300
    assert max(map(len, numeric)) < 240
    ((title, cell),) = book.defined_names["structure_1_unfitted"].destinations
    assert len(book[title][cell.replace("$", "")].value) < 50


def test_a_step_that_a_strip_has_no_room_for_is_refused():
    page = Page(Workbook().active, "en")
    with pytest.raises(ValueError, match="room for 8 steps, and 9 were given"):
        write_strip(page, 1, [1] * 8, [Step("Factor", "1")] * 9, "ready")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "count"), [("fitted", 28), ("paper", 13)])
def test_the_drawn_tree_is_the_engines_and_has_no_other_path(name, count):
    rows = opened(name).printed(titles.CALCULATION)
    paths = rows[[row[0] for row in rows].index("No.") + 1 :]
    assert [row[0] for row in paths[:count]] == list(range(1, count + 1))
    assert {cell for row in paths[count:] for cell in row} == {""}
    report = run_job(JOB, *job_input(name))
    tree = report.table("event_tree")
    (cost,) = report.tables[0]["total_cost"]
    assert [row[11] for row in paths[:count]] == pytest.approx(list(tree["probability"]), rel=1e-5)
    assert [row[14] * cost for row in paths[:count]] == pytest.approx(list(tree["loss"]))


@pytest.mark.slow
@pytest.mark.parametrize("name", BUILDINGS)
def test_each_result_and_the_reports_pml_are_the_commands(name, tmp_path):
    book = opened(name)
    engine = cases.assess(*job_input(name))
    keys = (
        "pml_ratio",
        "pml_ratio_weak",
        "pml_ratio_firm_ground",
        "retrofit_pml",
        "required_is",
        "nel",
        "ael",
    )
    for key in (*keys, "fit_factor", "unfitted_pml_ratio", "downtime_days"):
        expected = "–" if pd.isna(engine[key]) else pytest.approx(engine[key], rel=2e-3)
        assert book[f"out_{key}"] == expected, key
    assert set(book["out_warnings"].splitlines()) == {warning.en for warning in engine["warnings"]}
    words = book.words(titles.RESULTS)
    assert f"the PML is {pml_text(engine['pml_ratio']).en}." in words
    assert money_text(engine["pml"]).en in words
    named = {"motion": "ASTM's SUL", "scenario": "scenario PML", "risk_curve": "on the risk curve"}
    assert [key for key, phrase in named.items() if phrase in words] == [engine["pml_definition"]]
    (tmp_path / "saved.xlsx").write_bytes(book.data)
    back = cases.assess({"buildings": tmp_path / "saved.xlsx"})
    assert (back["pml_definition"], back["pml"]) == (engine["pml_definition"], pytest.approx(engine["pml"]))


@pytest.mark.slow
def test_the_fragility_charts_show_and_name_only_the_curves_in_use():
    book = opened("fitted")
    cells = chain(*book.rows(titles.FRAGILITY.en))
    named = [cell.strip() for cell in cells if str(cell).startswith(" Equipment: ")]
    assert named == ["Equipment: Light", "Equipment: Moderate", "Equipment: Heavy"]
    assert (book["listed_3_plot"], book["listed_4_plot"], book["listed_4_legend"]) == (0, -1, "")
    assert [chart.legend for chart in book.book[titles.FRAGILITY.en]._charts] == [None, None]


@pytest.mark.slow
def test_every_page_of_results_names_the_fit_and_the_estimate():
    book = opened("fitted")
    engine = cases.assess(*job_input("fitted"))
    (statement,) = (w.en for w in engine["warnings"] if w.en.startswith(FITTED.en[:12]))
    assert "Invented Risk" in statement and "scenario" in statement
    notice = f"{statement} All sums of money are estimates from the floor area."
    for title in (titles.INPUT, titles.CALCULATION, titles.FRAGILITY, titles.DISTRIBUTION, titles.RETROFIT):
        assert any(notice in str(row[0]) for row in book.rows(title.en)[:5]), title.en
    assert book.words(titles.RESULTS).count(notice) == 2
    assert book.words(titles.RESULTS).count(statement) == 2  # once on each of its pages


@pytest.mark.slow
@pytest.mark.parametrize(
    ("entries", "holds"),
    [
        ({"in_cost_total": 900, "in_name": "Renamed"}, True),
        ({"in_storeys": 20}, False),
        ({"set_standard_log_std": 0.5}, False),
    ],
)
def test_a_stored_scenario_pml_is_withdrawn_once_the_input_changes(entries, holds):
    book = Edited("scenario", **entries)
    assert book["out_pml_ratio"] == (
        pytest.approx(opened("scenario")["out_pml_ratio"]) if holds else "Check input"
    )
    assert ("cannot find a scenario PML" in book["first_problem"]) != holds


@pytest.mark.slow
def test_on_the_risk_curve_the_pml_stays_live_and_the_rest_is_withdrawn():
    assert "usual pass mark" in opened("old").words(titles.RESULTS)
    book = Edited("old", in_is_value=0.6)
    sources, options = job_input("old")
    engine = cases.assess({"buildings": sources["buildings"].assign(is_value=0.6)}, options)
    assert book["out_pml_ratio"] == pytest.approx(engine["pml_ratio"], rel=2e-3)
    assert (book["out_required_is"], book["out_pml_ratio_weak"]) == ("–", "–")
    assert "not its range or the required Is" in book["out_warnings"]
    assert "usual pass mark" not in book.words(titles.RESULTS)


@pytest.mark.slow
@pytest.mark.parametrize(("landform", "advised"), [("三角州・海岸低地", True), ("火山灰台地", False)])
def test_the_landform_says_whether_the_ground_can_liquefy(landform, advised):
    words = Edited("scenario", saved_landform=landform).words(titles.RESULTS)
    assert ("can liquefy" in words, "does not suggest" in words) == (advised, not advised)


@pytest.mark.slow
def test_a_liquefaction_finding_is_printed_in_place_of_the_advice():
    words = Edited("scenario", saved_landform="埋立地", in_liquefaction="PL is 3.2.").words(titles.RESULTS)
    assert "PL is 3.2." in words and "can liquefy" not in words


@pytest.mark.slow
def test_the_engineers_words_survive_remaking(eqres, tmp_path):
    own = {"report_firm": "架空構造事務所", "report_remarks": "- 柱脚に錆。\n補修が望ましい。"}
    own |= {"report_addressee": "架空投資法人 御中", "report_checker": "部長", "report_pml_threshold": 0.2}
    first = tmp_path / "first.xlsx"
    second = tmp_path / "second.xlsx"
    first.write_bytes(Opened(content("paper"), **own, report_date=datetime(2026, 4, 1)).data)
    assert eqres("new", second, "--from", first, "--lang", "ja")[0] == 0
    cells = stored(second)
    assert {name: cells[name] for name in own} == own
    assert str(cells["report_date"]).startswith("2026-04-01")


@pytest.mark.slow
def test_the_blank_report_names_what_is_missing():
    book = Opened(Content())
    words = book.words(titles.RESULTS)
    assert book["first_problem"] in words and "Choose the prefecture" in words
    assert "%" not in book.words(titles.CALCULATION)
