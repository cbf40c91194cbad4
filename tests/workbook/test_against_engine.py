"""The workbook, filled in and calculated by LibreOffice, against the engine."""

import json
import math
import re
import subprocess

import pytest

from eqres_xl.building.facts import METHODS
from eqres_xl.places.municipalities import municipalities
from eqres_xl.spec import particulars
from eqres_xl.spec.building_warnings import TARGET_ALWAYS_MET, TARGET_UNREACHABLE
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.workbook.warning_rules import FIT_IS_ROUGH, MAYBE_NOT_ANNUAL, NEEDS_REMAKING, SHARED_RULES
from tests.building.test_graded import CHECKS, SITE
from tests.support import ROOT, uno_python
from tests.workbook import cases
from tests.workbook.bad_inputs import BAD_INPUTS, SOUND
from tests.workbook.forms import ERRORS

# Relative tolerances.
SCENARIO = 1e-6
ANNUAL = 5e-3  # the annual figures are two different quadratures
STORED = 5e-3  # the municipalities' curves are rounded, and a small chance moves many times as far
FITTED = 1e-5  # the factor is found to seven figures, and a small chance moves many times as far
BY_LADDER = 1e-2  # a fit on the risk curve, by the formulas' ladder
# Where the workbook says that its ladder is too coarse: PML is steep there, or a ζ is 0.02 or 1.4.
ROUGHLY_FITTED = (111, 120, 123)
NEED_THE_ENGINE = (
    *("pml_ratio_weak", "pml_ratio_strong", "pml_ratio_firm_ground", "pml_ratio_soft_ground"),
    *("required_is", "lowest_pml_ratio"),
)
NEGLIGIBLE = 1e-8  # of the total cost
# Thirty from north to south, and one where the model has a warning of its own.
PLACES = [*municipalities()[5::63], *(place for place in municipalities() if place.name == "輪島市")]
KINDS = (("S", 2015), ("RC", 1975), ("W", 1985))
NEW = {"structure": "RC", "year": 2010}
# The method's check values: NEL, PML, AEL and probable loss, in % of the total cost.
STANDARD_CHECKS = {
    "RC 2010": (NEW, (3.100, 6.760, 0.04023, 3.283)),
    "Is 0.4": ({"is_value": 0.4}, (7.359, 16.41, 0.09350, 6.461)),
    "RC 1975": ({"structure": "RC", "year": 1975}, (6.405, 14.15, 0.08209, 6.066)),
    "S 1968": ({"structure": "S", "year": 1968}, (10.57, 21.25, 0.1310, 8.422)),
    "Qu/Qun and Z": (NEW | {"qu_qun": 1.25, "zone_factor": 0.9}, (3.249, 6.908, 0.04225, 3.412)),
    "20 storeys": (NEW | {"storeys": 20}, (1.460, 3.912, 0.02118, 1.514)),
    "isolated": (NEW | {"isolated": "yes"}, (0.6258, 1.655, 0.01115, 0.5377)),
    "warehouse": (NEW | {"use": "倉庫"}, (2.472, 5.616, 0.03466, 2.406)),
}
ALSO_IN_LIBREOFFICE = ("Is of TRUE", "Is like a date", "error cells")


def chosen(place):
    structure, year = KINDS[PLACES.index(place) % len(KINDS)]
    facts = {"prefecture": place.prefecture, "municipality": place.name, "structure": structure, "year": year}
    return {f"in_{key}": value for key, value in facts.items()}


@pytest.fixture(scope="module")
def calculated(form, soffice, tmp_path_factory):
    """By set number or name, the values that LibreOffice finds in it."""
    folder = tmp_path_factory.mktemp("sets")
    sets = {n: (cases.layout_of(n), cases.lang_of(n), cases.entries(n)) for n in range(cases.SETS)}
    sets |= {name: ("blank", "en", SOUND | BAD_INPUTS[name][0]) for name in ALSO_IN_LIBREOFFICE}
    for number, (building, _) in enumerate(CHECKS):
        cells = {"loss_model": "graded"} | SITE | building
        sets[f"check {number}"] = ("blank", "en", {f"in_{key}": value for key, value in cells.items()})
    for name, (building, _) in STANDARD_CHECKS.items():
        cells = {"a0": 300, "amplification": 2, "loss_model": "standard", "cost_total": 1000} | building
        sets[name] = ("blank", "en", {f"in_{key}": value for key, value in cells.items()})
    sets |= {place.code + place.name: ("blank", "ja", chosen(place)) for place in PLACES}
    workbooks = {}
    for key, (layout, lang, entries) in sets.items():
        path = folder / f"{layout}-{lang}.xlsx"
        if not path.exists():
            form(layout, lang).fill(path, {})
        workbooks.setdefault(str(path), {})[key] = list(form(layout, lang).typed(entries))
    task = json.dumps({"soffice": soffice, "profile": str(folder / "profile"), "workbooks": workbooks})
    command = [uno_python(soffice), "-m", "tests.workbook.typist"]
    found = json.loads(subprocess.check_output(command, input=task, cwd=ROOT, text=True, timeout=900))
    return {key: dict(found[str(key)]) for key in sets}


def uses_risk_curve(engine):
    return "risk_curve" in (engine["pml_definition"], engine["reported_pml_definition"])


def tolerance_of(key, engine):
    if engine["reported_pml_definition"] == "risk_curve":
        return BY_LADDER
    if is_annual(key) or uses_risk_curve(engine):
        return ANNUAL
    if engine["hazard_source"] == "japan":
        return STORED
    return FITTED if engine["reported_pml_definition"] else SCENARIO


def without_digits(texts):
    return {re.sub(r"\d", "", text) for text in texts}


def is_annual(key):
    return any(word in key for word in ("ael", "annual", "benefit", "probable"))


@pytest.mark.parametrize("number", range(cases.SETS))
def test_agrees_with_the_engine(calculated, number):
    cells = calculated[number]
    assert (cells[ERRORS], cells["first_problem"]) == (0, "")
    engine = cases.assess(*cases.as_job(cases.entries(number)))
    for key in ("hazard_source", "loss_model", "located_by", "ground_source"):
        assert cells[key] == engine[key], key
    assert cells["structure_method"] == engine["fragility_method"]
    results = {name[4:]: value for name, value in cells.items() if name.startswith("out_")}
    warnings = set(results.pop("warnings").splitlines()) - set(MAYBE_NOT_ANNUAL)
    expected = {warning(cases.lang_of(number)) for warning in engine["warnings"]}
    if engine["pml_definition"] == "risk_curve":
        assert {results.pop(key) for key in NEED_THE_ENGINE} == {"–"}
        expected.add(NEEDS_REMAKING(cases.lang_of(number)))
        expected -= {*TARGET_UNREACHABLE, *TARGET_ALWAYS_MET}
    if FIT_IS_ROUGH(cases.lang_of(number)).partition("{")[0] in cells["out_warnings"]:
        assert number in ROUGHLY_FITTED
        assert results["fit_factor"] == pytest.approx(engine["fit_factor"], rel=0.05)
        return
    if uses_risk_curve(engine) or (engine["reported_pml_definition"] and engine["hazard_source"] == "japan"):
        # A figure in a sentence may then be rounded the other way. The figures are compared below.
        warnings = without_digits(warnings)
        expected = without_digits(expected)
    assert warnings == expected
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
        tolerance = tolerance_of(key, engine)
        total_cost = 1 if "_ratio" in key or math.isnan(engine["total_cost"]) else engine["total_cost"]
        floor = NEGLIGIBLE * total_cost / (475 if is_annual(key) else 1)
        assert value == pytest.approx(
            engine[key], rel=tolerance, abs=floor + tolerance * scales.get(key, 0)
        ), key


@pytest.mark.parametrize("number", range(len(CHECKS)))
def test_the_graded_models_check_values(calculated, number):
    cells = calculated[f"check {number}"]
    found = [100 * cells[f"out_{key}_ratio"] for key in ("nel", "pml", "ael", "probable_loss")]
    assert found == pytest.approx(list(map(float, CHECKS[number][1])), rel=5e-3)


@pytest.mark.parametrize("name", STANDARD_CHECKS)
def test_the_standard_models_check_values(calculated, name):
    cells = calculated[name]
    found = [100 * cells[f"out_{key}_ratio"] for key in ("nel", "pml", "ael", "probable_loss")]
    assert found == pytest.approx(STANDARD_CHECKS[name][1], rel=5e-3)
    assert (cells["out_pgv"], cells["out_loss_pgv"]) == pytest.approx((92.98, 80.53), rel=1e-4)
    assert cells["path_count"] == 28


@pytest.mark.parametrize("place", PLACES, ids=lambda place: place.code)
def test_the_drop_downs_give_the_engines_result(calculated, place):
    cells = calculated[place.code + place.name]
    engine = cases.assess(*cases.as_job(chosen(place)))
    assert (cells[ERRORS], cells["located_by"], cells["ground_source"]) == (0, "municipality", "municipality")
    assert (cells["use_lat"], cells["use_amplification"]) == (engine["lat"], engine["amplification"])
    assert cells["out_pml"] == "–"
    ratios = ("nel_ratio", "pml_ratio", "ael_ratio", "probable_loss_ratio")
    for key in ("pgv", *ratios, "pml_ratio_firm_ground", "pml_ratio_soft_ground"):
        assert cells[f"out_{key}"] == pytest.approx(engine[key], rel=0.01), key
    assert cells["out_warnings"].count("\n") + 1 == len(engine["warnings"])


def test_the_sets_use_every_switch(calculated):
    sets = [cases.entries(number) for number in range(cases.SETS)]
    typed = {name for entries in sets for name, value in entries.items() if value is not None}
    without_effect = {"id", "lat", "lon", "liquefaction", *(field.key for field in particulars.COLUMNS)}
    assert {f"in_{field.key}" for field in BUILDINGS.fields if field.key not in without_effect} <= typed
    assert {"in_years", "in_hazard_probability", "in_hazard_rate", "in_hazard_return_period"} <= typed
    found = [calculated[number] for number in range(cases.SETS)]
    assert {cells["hazard_source"] for cells in found} == {"aij", "table", "japan", "none"}
    assert {cells["structure_method"] for cells in found} == set(METHODS)
    assert sum(isinstance(cells["out_graded_pml_ratio"], float) for cells in found) >= 10
    all_warnings = "\n".join(cells["out_warnings"] for cells in found)
    openings = [[text.partition("{")[0] for text in rule.message] for rule in SHARED_RULES]
    assert [en for en, ja in openings if en not in all_warnings and ja not in all_warnings] == []
    assert len({cells["out_required_is"] for cells in found}) >= 20
    for method in ("beta", "exact", "by_factor"):
        assert sum(cells["out_pml"] == cells[f"out_pml_{method}"] not in (0, "–") for cells in found) >= 5


@pytest.mark.parametrize("name", ALSO_IN_LIBREOFFICE)
def test_bad_input_gives_words_in_libreoffice(calculated, name):
    cells = calculated[name]
    assert cells[ERRORS] == sum("=" in str(value) for value in BAD_INPUTS[name][0].values())
    assert BAD_INPUTS[name][1] in cells["first_problem"]
    assert {value for key, value in cells.items() if key.startswith("out_")} == {"Check input", ""}
