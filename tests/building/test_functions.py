"""The building functions, through xlwings' dispatcher."""

import math

from pytest import approx

from tests.addin.dispatcher import call, why
from tests.building.reference import OFFICE

COSTS = (197, 190, 144, 17)
HAZARD = [["pgv", "probability"], [20, 0.4], [60, 0.06], [120, 0.005]]


def test_scalar_functions_agree_with_the_assessment(one):
    row = {"amplification": 1.5, "structure": "RC", "year": 1975, "piloti": "full", "cost_foundation": 40}
    record = one(
        OFFICE | row | {"is_value": None, "finish_median": 90, "target_pml_ratio": 0.7},
        hazard={"pgv": [20, 60, 120], "probability": [0.4, 0.06, 0.005]},
        years=30,
    )
    building, site = (None, *COSTS, 40, "ＲＣ造", "昭和50年", "あり"), (1.5, HAZARD, 30, None, None)
    pgv = call("EQRES_PGV", 475, None, *site)
    assert pgv == approx(record["pgv"])
    assert call("EQRES_RETURN_PERIOD", pgv, None, *site) == approx(475)
    assert call("EQRES_NEL", pgv, *building, None, 90) == approx(record["nel"])
    assert call("EQRES_PML", pgv, *building, "exact", None, None, 90) == approx(record["pml_exact"])
    assert call("EQRES_AEL", None, *building, *site, None, 90) == approx(record["ael"])
    assert call("EQRES_DOWNTIME", pgv, *building) == approx(record["downtime_days"])
    assert call("EQRES_REQUIRED_IS", pgv, 0.7, *COSTS, 40, None, None, None, 90) == record["required_is"]
    header, *branches = call("EQRES_EVENT_TREE", pgv, *building, None, 90)
    assert sum(branch[header.index("Risk (million yen)")] for branch in branches) == approx(record["nel"])


def test_a_bad_element_spoils_only_itself():
    results = call("EQRES_NEL", 31, [[0.5], [None], ["x"], ["#DIV/0!"], ["０．５"]], 100)
    assert results == [[results[0][0]], ["#NUM!"], ["#VALUE!"], ["#DIV/0!"], [results[0][0]]]
    assert results[0][0] > 0
    assert "no fragility" in why(2)
    assert call("EQRES_MURAO", [["W"], ["S"]], 1960) == [
        ["#NUM!"] * 4,
        approx([math.exp(4.25), 0.712, math.exp(4.64), 0.619]),
    ]


def test_reasons_and_warnings():
    assert call("EQRES_REQUIRED_IS", 60, 0.01, *COSTS) == "#NUM!"
    assert "No Is value reaches" in why()
    assert call("EQRES_PGV", 475) == "#NUM!"
    assert "no hazard" in why()
    assert call("EQRES_PGV", 2500, 200) > 31
    assert "20 to 500 years" in why()


def test_ranges_give_a_table_for_each_building():
    rows = call("EQRES_HAZARD_CURVE", [[150], [300]], None, None, None, None, None, [[100]])[1:]
    assert [(row[0], row[-1]) for row in rows] == [("1", approx(10)), ("2", approx(20))]
    assert call("EQRES_EVENT_TREE", [[30], [40]], [[0.4], [0.5], [0.6]], 100) == "#VALUE!"
    assert "differ in length" in why()
