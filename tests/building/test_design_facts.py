"""The seismic code, the use, the floor area and the table by storey."""

import datetime
import math

import pandas as pd
import pytest
from pytest import approx

from eqres_xl import InputError
from tests.addin.dispatcher import call, why
from tests.building.test_graded import says

RC = {"a0": 300, "amplification": 2, "structure": "RC"}
OLDEST, OLD, NO_YEAR = (math.exp(log_median - 5.33) for log_median in (4.72, 4.85, 4.99))


def test_each_boundary_year(assess):
    expected = {
        1971: OLDEST,
        1972: OLD,
        1980: OLD,
        1981: OLD,
        1982: OLD,
        1983: 1,
        1994: 1,
        1995: 1,
        None: NO_YEAR,
    }
    records = assess(*(RC | {"year": year} for year in expected)).json()
    assert [row["frame_strength"] for row in records] == approx(list(expected.values()))
    warned_of = [year for year, row in zip(expected, records, strict=True) if says(row, "permit date")]
    assert warned_of == [1981, 1982]


@pytest.mark.parametrize("structure", ["RC", "SRC", "S", "LS"])
def test_a_newer_building_never_has_a_higher_pml(assess, structure):
    rows = [RC | {"structure": structure, "year": year} for year in range(1965, 2005)]
    pml = assess(*rows).table()["pml_ratio"]
    assert (pml.diff()[1:] <= 0).all()
    assert pml.nunique() == 3


def test_each_boundary_date(assess):
    old = [
        "1981/5/31",
        "昭和56年5月31日",
        "S56.5.31",
        19810531,
        29737,
        datetime.date(1981, 5, 31),
        "1980-12-31",
        1980,
    ]
    new = [
        "1981/6/1",
        "昭和５６年６月１日",
        "S56.6.1",
        19810601,
        29738,
        datetime.datetime(1981, 6, 1),
        "1981年10月",
        1982,
    ]
    records = assess(*(RC | {"year": 1982, "permit_date": date} for date in (*old, *new))).json()
    assert [row["seismic_code"] for row in records] == ["old"] * len(old) + ["new"] * len(new)
    assert [row["frame_strength"] for row in records] == approx([OLD] * len(old) + [1] * len(new))
    assert not any(says(row, "permit") for row in records)


@pytest.mark.parametrize(
    ("date", "message"), [(1981, "the month"), ("6/5/1981", "the month"), ("1981年度", "the month")]
)
def test_a_permit_of_1981_needs_its_month(one, date, message):
    with pytest.raises(InputError, match=message):
        one(RC | {"year": 1982, "permit_date": date})
    assert one(RC | {"year": 1982, "permit_date": date, "seismic_code": "新耐震"})["frame_strength"] == 1


@pytest.mark.parametrize(
    ("facts", "strength", "words"),
    [
        ({"year": 1984, "permit_date": "1981/3/1"}, OLD, None),
        ({"year": 1982, "seismic_code": "new", "permit_date": "1981/3/1"}, 1, "do not agree"),
        ({"year": 1975, "permit_date": "1995/3/1"}, 1, "do not agree"),
        ({"year": 2005, "seismic_code": "旧耐震"}, OLD, "do not agree"),
        ({"permit_date": "1969/3/1"}, OLDEST, None),
        ({"seismic_code": "old"}, OLD, "with no year"),
        ({"seismic_code": "new", "zone_factor": 0.8}, 0.8, None),
        ({"year": 1975, "zone_factor": 0.9, "piloti": "full"}, OLD * 0.81, None),
        ({"year": 2000, "qu_qun": 1.4, "is_value": 0.35, "zone_factor": 0.9}, 0.5, "Qu/Qun is not used"),
    ],
)
def test_what_outranks_what(one, facts, strength, words):
    record = one(RC | facts)
    assert record["frame_strength"] == approx(strength)
    if words:
        assert says(record, words)
    else:
        assert not says(record, "do not agree")


def test_a_stated_code_chooses_the_era_of_wood(assess):
    wood = RC | {"structure": "W"}
    facts = ({"year": 1980}, {"year": 1981, "seismic_code": "old"}, {"year": 1985}, {"seismic_code": "new"})
    old, stated_old, new, stated_new = assess(*(wood | each for each in facts)).table()["nel_ratio"]
    assert old == stated_old > new == stated_new


def test_only_a_warehouse_changes_a_figure(assess):
    stores = ["倉庫", "物流施設", "倉庫・事務所", "Warehouse", "冷凍倉庫（一部事務所）"]
    others = ["事務所", "事務所・倉庫", "倉庫以外", "共同住宅", "=1+1"]
    table = assess(*(RC | {"year": 2010, "use": use} for use in (*stores, *others))).table()
    assert table["use"].tolist() == [*stores, *others]
    assert table["pml_ratio"].tolist() == approx([0.05616] * 5 + [0.06760] * 5, rel=0.002)


@pytest.mark.parametrize(
    ("facts", "cost"),
    [
        ({}, 338),
        ({"address": "東京都港区"}, 431),
        ({"address": "横浜市中区", "structure": "SRC"}, 378),
        ({"lat": 35.61, "lon": 140.12, "structure": "LS", "use": "倉庫"}, 321 * 0.55),
        ({"address": "札幌市中央区", "structure": "W"}, 217),
        ({"cost_other": 50, "loss_model": "standard"}, 388),
    ],
)
def test_a_floor_area_gives_a_cost_that_is_marked_as_an_estimate(one, facts, cost):
    record = one(RC | {"year": 2010, "floor_area": 1000} | facts)
    assert (record["total_cost"], record["cost_source"]) == (approx(cost), "floor_area")
    assert says(record, "estimate from the floor area")


def test_a_cost_outranks_a_floor_area(one):
    record = one(RC | {"year": 2010, "floor_area": 1000, "cost_total": 500})
    assert (record["total_cost"], record["cost_source"], says(record, "estimate")) == (500, "given", False)


def test_the_lowest_storey_and_direction_governs(assess):
    storeys = pd.DataFrame(
        {
            "id": ["A", None, None, "B", "B"],
            "storey": [2, 1, 1, 2, 1],
            "direction": ["X", "X", "Y", "X", "X"],
            "is_value": [0.9, 0.62, 0.7, None, None],
            "ctu_sd": [0.5, 0.25, 0.4, None, None],
            "qu_qun": [None, None, None, 1.1, 1.3],
        }
    )
    site = {"a0": 300, "amplification": 2}
    result = assess(
        site | {"id": "A"}, site | {"id": "B"}, RC | {"id": "C", "year": 2000}, storey_table=storeys
    )
    records = result.json()
    assert [row["frame_strength"] for row in records] == approx([0.62 / 0.7, 0.66 / 0.7, 1])
    assert [says(row, "CTU·SD is below") for row in records] == [True, False, False]
    assert result.table("storeys")["governs"].tolist() == [0, 1, 0, 1, 0]
    assert result.table("storeys")["below_criterion"].tolist() == [0, 1, 0, 0, 0]


def test_nothing_in_the_table_by_storey_is_dropped_in_silence(assess):
    rows = (RC | {"id": "A", "is_value": 0.5}, RC | {"id": "B"})
    with pytest.warns(UserWarning) as caught:
        records = assess(*rows, storey_table=pd.DataFrame({"id": ["A", "Z"], "is_value": [0.4, 0.2]})).json()
    assert records[0]["frame_strength"] == approx(0.4 / 0.7)
    messages = " ".join(str(warning.message) for warning in caught)
    assert 'name "Z"' in messages and "The lower is used" in messages
    with pytest.raises(InputError, match="needs the ID"):
        assess(*rows, storey_table=pd.DataFrame({"storey": [1], "is_value": [0.4]}))


def test_functions_take_further_facts_in_one_range():
    def pml(facts, year=2010):
        return call("EQRES_PML", 80.526, *[None] * 6, "RC", year, *[None] * 7, 100, *[None] * 4, facts)

    assert pml([["qu_qun", 1.25], ["地域係数", 0.9]]) == approx(6.908, rel=0.002)
    assert pml([["項目", "値"], ["Qu/Qun", 1.25], [None, None], ["zone_factor", 0.9]]) == approx(
        6.908, rel=0.002
    )
    assert pml([["use", "storeys"], ["倉庫", None], [None, 20]]) == [
        [approx(5.616, 0.002)],
        [approx(3.912, 0.002)],
    ]
    assert pml([["permit_date", "1981/6/1"]], year=1982) == approx(6.760, rel=0.002)
    assert pml([["qu_qunn", 1.25]]) == "#VALUE!" and "qu_qunn" in why()
    assert pml([["qu_qun", -1]]) == "#NUM!" and "out of range" in why()
    assert pml([["qu_qun", 1], ["qu_qun", 2], ["use", "x"]]) == "#VALUE!" and "twice" in why()


def test_the_building_function_takes_any_column_and_a_definition(one):
    facts = [
        ["floor_area", 2000],
        ["reported_pml_ratio", "4%"],
        ["pml_definition", "risk_curve"],
        ["a0", 300],
    ]
    cells = call("EQRES_BUILDING", None, "RC", 2010, None, [["pml_ratio", "pml"]], *[None] * 17, facts)
    assert cells == [approx([0.04, 0.04 * 676], rel=1e-4)]
    assert "Fitted to the PML of 4.00%" in why()
