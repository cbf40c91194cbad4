"""Missing or bad input shows words, and never a number that could be taken for a result."""

import math

import formualizer
import pytest
from openpyxl.utils import coordinate_to_tuple

from eqres_xl.spec.errors import InputError
from eqres_xl.spec.graded_columns import ISOLATED
from eqres_xl.tables.cells import parse_value
from eqres_xl.workbook.packing import draft_file
from eqres_xl.workbook.reading import FLAG_WORDS
from tests.workbook import cases
from tests.workbook.bad_inputs import BAD_INPUTS, BEYOND_FORMULAS, PLACED, SOUND
from tests.workbook.forms import ERRORS, formula_cells


def is_formula(value):
    return isinstance(value, str) and value.startswith("=")


class Live:
    """An open workbook that recalculates as it is typed into."""

    def __init__(self, form):
        self.form = form
        self.draft = draft_file(form.book)
        self.book = formualizer.load_workbook_bytes(self.draft)
        self.last = []
        cells = formula_cells(form.book.worksheets[1:])
        self.formulas = [(cell.parent.title, cell.row, cell.column) for cell in cells]

    def enter(self, entries):
        if any(is_formula(value) for _, _, value in self.last):  # it would slow every later calculation
            self.book = formualizer.load_workbook_bytes(self.draft)
            self.last = []
        typed = list(self.form.typed(entries))
        cleared = [(sheet, cell, None) for sheet, cell, _ in self.last]
        for sheet, cell, value in cleared + typed:
            put = self.book.set_formula if is_formula(value) else self.book.set_value
            put(sheet, *coordinate_to_tuple(cell), value)
        self.last = typed
        self.book.evaluate_all()
        names = [row[0].value for row in self.form.book["Probe"].rows]
        cells = {name: self.book.get_value("Probe", row, 2) for row, name in enumerate(names, 1)}
        # formualizer's ISERROR sees nothing in a range, so the error cells are counted here.
        # They are read one by one: after a call of its `sheet`, every calculation takes ten times as long.
        places = {*self.formulas, *((sheet, *coordinate_to_tuple(cell)) for sheet, cell, _ in typed)}
        values = (self.book.get_value(*place) for place in places)
        return cells | {ERRORS: sum(not isinstance(value, str | float | int | None) for value in values)}


@pytest.fixture(scope="module")
def live(form):
    return Live(form("blank", "en"))


@pytest.mark.parametrize("name", [*BAD_INPUTS, *BEYOND_FORMULAS])
@pytest.mark.slow
def test_an_error_is_named_and_no_result_is_shown(live, name):
    entries, words = (BAD_INPUTS | BEYOND_FORMULAS)[name]
    cells = live.enter(SOUND | entries)
    assert words in cells["first_problem"]
    assert {value for key, value in cells.items() if key.startswith("out_")} == {"Check input", ""}
    assert cells[ERRORS] == sum("=" in str(value) for value in entries.values())  # only those typed in


@pytest.mark.parametrize("name", sorted(BAD_INPUTS.keys() - {"table overrun"}))
def test_the_engine_refuses_the_same_input(name):
    with pytest.raises(InputError):
        cases.assess(*cases.as_job(SOUND | BAD_INPUTS[name][0]))


def test_the_results_come_back_once_the_error_is_corrected(live):
    live.enter(SOUND | {"in_is_value": "x"})
    cells = live.enter(SOUND | {"in_is_value": "０．５６", "in_cost_finish": "144", "in_cost_other": 17})
    assert cells["out_pml"] == pytest.approx(46.056, abs=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("entries", "name"),
    [
        ({"in_address": "丸の内1-1"}, "東京都千代田区"),
        ({"in_address": "千代田区丸の内1-1"}, "東京都千代田区"),
        ({"in_municipality": None, "in_address": "港区芝1"}, "東京都港区"),
        (
            {"in_prefecture": None, "in_municipality": None, "in_address": "広島県\u3000府中市"},
            "広島県府中市",
        ),
    ],
)
def test_formulas_and_reader_make_the_same_address(live, tmp_path, entries, name):
    entries = SOUND | PLACED | entries
    engine = cases.assess({"buildings": live.form.fill(tmp_path / "in.xlsx", entries)})
    assert live.enter(entries)["matched_address"] == engine["matched_address"] == name


@pytest.mark.slow
def test_an_address_that_contradicts_the_drop_downs_is_refused(live, tmp_path):
    entries = SOUND | PLACED | {"in_address": "大阪府大阪市北区梅田1"}
    assert "does not begin with" in live.enter(entries)["first_problem"]
    with pytest.raises(InputError, match="does not begin with"):
        cases.assess({"buildings": live.form.fill(tmp_path / "in.xlsx", entries)})


def test_yes_and_no_mean_what_they_do_to_the_reader():
    for value, words in enumerate(FLAG_WORDS):
        assert {parse_value(ISOLATED, word) for word in words} == {value}


def test_intensity_and_its_chance_follow_the_curve(live):
    curve = {"in_hazard_pgv": [2.5, 50], "in_hazard_rate": [0.4, 0.001], "in_amplification": 2}
    cells = live.enter(SOUND | curve)
    start = 10 ** ((5.5 - 2.68) / 1.72)
    assert cells["chance_6_lower"] == pytest.approx(-math.expm1(-30 * 0.001 * (100 / start) ** 2))
    assert (round(cells["out_pgv"]), cells["motion_intensity_class"]) == (69, "6 lower")


@pytest.mark.slow
def test_thirty_year_probabilities_taken_as_annual_are_flagged(live):
    table = {"in_hazard_pgv": [20, 40, 80], "in_hazard_probability": [0.7, 0.25, 0.03]}
    assert "read as annual" in live.enter(SOUND | table)["out_warnings"]
    assert "read as annual" not in live.enter(SOUND | table | {"in_years": 30})["out_warnings"]


@pytest.mark.parametrize(
    "entries",
    [
        {"in_scenario_pgv": 0},
        {"in_scenario_pgv": 5000},
        {"in_scenario_pgv": 0.5, "in_is_value": 10},
        {"in_scenario_pgv": 400, "in_is_value": 10, "in_equipment_log_std": 0.3},
        {"in_return_period": 2, "in_hazard_pgv": [10, 20, 40], "in_hazard_rate": [0.01, 0.01, 0.001]},
        {"in_hazard_pgv": [10, 50, 50.001], "in_hazard_rate": [0.1, 0.01, 1e-12]},
        {"in_hazard_pgv": [10, 5000], "in_hazard_rate": [0.0022, 0.002]},
        {"in_equipment_median": 20, "in_equipment_log_std": 0.001, "in_a0": 5000},
        {"in_equipment_log_std": 3, "in_cost_structure": 0, "in_return_period": 1e6},
    ],
)
def test_extreme_input_still_agrees_with_the_engine(live, entries):
    cells = live.enter(SOUND | entries)
    engine = cases.assess(*cases.as_job(SOUND | entries))
    assert cells[ERRORS] == 0
    for key, tolerance in (("nel", 1e-3), ("pml", 1e-3), ("ael", 5e-3)):
        assert cells[f"out_{key}"] == pytest.approx(engine[key], rel=tolerance, abs=1e-6), key
