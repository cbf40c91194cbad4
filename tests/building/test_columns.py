"""Only the columns that are asked for are computed, and they are those of the whole run."""

import json

import pandas as pd
import pytest

from eqres_xl import InputError
from eqres_xl.building import losses
from eqres_xl.hazard.japan import curves
from tests.addin.dispatcher import call

ROWS = [
    {"id": "A", "a0": 300, "structure": "RC", "year": 1981, "cost_total": 100, "retrofit_is_value": 0.7},
    {"id": "B", "a0": 200, "is_value": 0.5, "target_pml_ratio": 0.02},
    {"id": "C", "scenario_pgv": 60, "is_value": 0.5, "cost_structure": 60, "cost_finish": 40},
]


def test_each_column_alone_is_that_of_the_whole_run(assess):
    whole = assess(*ROWS).table()
    for key in whole.columns.drop(["warnings", "assumed_constants"]):
        pd.testing.assert_frame_equal(assess(*ROWS, columns=key).table(), whole[[key]])


def test_the_hazard_is_not_integrated_for_a_pml_at_the_motion(assess, monkeypatch):
    monkeypatch.setattr(losses, "annual_losses", lambda *arguments: pytest.fail("It was not asked for"))
    assert list(assess(*ROWS, columns="PML率, id").table()) == ["pml_ratio", "id"]
    assert call("EQRES_BUILDING", "東京都千代田区", "S", 2015) > 0
    table = [["a0", "is_value"], [200, 0.5]]
    assert len(call("EQRES_ASSESS", table, None, None, None, [["PML, exact"]])[0]) == 1


def test_warnings_are_still_given_and_other_tables_can_be_asked_for(assess):
    result = assess(*ROWS, columns="id,pml")
    assert any("[A] A building completed in 1981" in warning for warning in result.warnings)
    assert result.table("retrofit").equals(assess(*ROWS).table("retrofit"))


def test_an_unknown_column_is_refused_with_the_known_ones(assess):
    with pytest.raises(InputError, match=r'no column "pmll".*pml_ratio'):
        assess(*ROWS, columns="id,pmll")


def test_the_command_writes_only_those_columns(eqres, tmp_path):
    source = tmp_path / "in.csv"
    pd.DataFrame(ROWS).to_csv(source, index=False)
    csv_file, json_file, workbook = (tmp_path / name for name in ("out.csv", "out.json", "out.xlsx"))
    outputs = ["--out", csv_file, "--out", json_file, "--out", workbook]
    status, *_ = eqres("assess", source, "--columns", "id,pml", *outputs)
    assert status == 0
    assert list(pd.read_csv(csv_file)) == list(json.loads(json_file.read_text("utf-8"))[0]) == ["id", "pml"]
    assert pd.read_excel(workbook, "Results", header=None, engine="calamine").shape[1] == 2


def test_a_places_hazard_is_remembered_for_its_own_model_alone(one, monkeypatch):
    row = {"lat": 35.123, "lon": 136.987, "is_value": 0.6}
    first = one(row)
    assert one(row, constants={"nankai_probability": 0.2})["pgv"] < first["pgv"]
    monkeypatch.setattr(curves, "_rates", lambda *arguments: pytest.fail("It was computed again"))
    assert one(row)["pgv"] == first["pgv"]
