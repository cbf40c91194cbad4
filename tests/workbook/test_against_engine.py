"""The workbook, filled in and calculated by LibreOffice, against the engine."""

import csv
import math

import pytest

from eqres_xl.reports.building_workbook.cautions import MAYBE_NOT_ANNUAL
from eqres_xl.spec.buildings import BUILDINGS
from tests.workbook import cases
from tests.workbook.faults import FAULTS, SOUND
from tests.workbook.forms import ERRORS, convert

SCENARIO, ANNUAL = 1e-6, 5e-3  # relative tolerances; the annual figures are two different quadratures
NEGLIGIBLE = 1e-8  # of the total cost
ALSO_IN_LIBREOFFICE = ("Is of TRUE", "Is like a date", "error cells")


def _value(text):
    try:
        return float(text)
    except ValueError:
        return text


@pytest.fixture(scope="module")
def calculated(form, soffice, tmp_path_factory):
    """By set number or fault, the values that LibreOffice finds in it."""
    folder = tmp_path_factory.mktemp("sets")
    paths = {
        n: form(cases.layout_of(n), cases.lang_of(n)).fill(folder / f"{n}.xlsx", cases.entries(n))
        for n in range(cases.SETS)
    }
    for name in ALSO_IN_LIBREOFFICE:
        paths[name] = form("blank", "en").fill(folder / f"{name}.xlsx", SOUND | FAULTS[name][0])
    convert(soffice, paths.values(), folder, "csv:Text - txt - csv (StarCalc):44,34,76")
    found = {}
    for key, path in paths.items():
        with path.with_suffix(".csv").open(encoding="utf-8", newline="") as file:
            found[key] = {name: _value(text) for name, text in csv.reader(file)}
    return found


def is_annual(key):
    return any(word in key for word in ("ael", "annual", "benefit"))


@pytest.mark.parametrize("number", range(cases.SETS))
def test_agrees_with_the_engine(calculated, number):
    cells = calculated[number]
    assert (cells[ERRORS], cells["first_problem"]) == (0, "")
    engine = cases.assess(*cases.as_job(cases.entries(number)))
    assert cells["hazard_source"] == engine["hazard_source"]
    assert cells["structure_method"] == engine["fragility_method"]
    results = {name[4:]: value for name, value in cells.items() if name.startswith("out_")}
    warnings = set(results.pop("warnings").splitlines()) - set(MAYBE_NOT_ANNUAL)
    assert warnings == {warning(cases.lang_of(number)) for warning in engine["warnings"]}
    # A fall is a difference, so its error is that of the larger figures behind it.
    scales = {
        "pml_reduction": engine["pml"],
        "ael_reduction": engine["ael"],
        "retrofit_benefit": 45 * engine["annual_total_loss"],
        "benefit_cost_ratio": engine["annual_total_loss"],
        "ael_extension_share": 1,
    }
    for key, value in results.items():
        if math.isnan(engine[key]):
            assert value == "–", key
            continue
        tolerance = ANNUAL if is_annual(key) else SCENARIO
        floor = (
            NEGLIGIBLE
            * (1 if key.endswith("_ratio") else engine["total_cost"])
            / (475 if is_annual(key) else 1)
        )
        assert value == pytest.approx(
            engine[key], rel=tolerance, abs=floor + tolerance * scales.get(key, 0)
        ), key


def test_the_sets_use_every_switch(calculated):
    sets = [cases.entries(number) for number in range(cases.SETS)]
    typed = {name for entries in sets for name, value in entries.items() if value is not None}
    without_effect = {"id", "lat", "lon", "target_pml_ratio"}
    assert {f"in_{field.key}" for field in BUILDINGS.fields if field.key not in without_effect} <= typed
    assert {"in_years", "in_hazard_probability", "in_hazard_rate", "in_hazard_return_period"} <= typed
    found = [calculated[number] for number in range(cases.SETS)]
    assert {cells["hazard_source"] for cells in found} == {"aij", "table", "none"}
    assert {cells["structure_method"] for cells in found} == {"is", "murao", "curve"}
    for method in ("beta", "exact", "by_factor"):
        assert sum(cells["out_pml"] == cells[f"out_pml_{method}"] > 0 for cells in found) >= 5


@pytest.mark.parametrize("name", ALSO_IN_LIBREOFFICE)
def test_bad_input_gives_words_in_libreoffice(calculated, name):
    cells = calculated[name]
    assert cells[ERRORS] == sum("=" in str(value) for value in FAULTS[name][0].values())
    assert FAULTS[name][1] in cells["first_problem"]
    assert {value for key, value in cells.items() if key.startswith("out_")} == {"Check input", ""}
