"""A workbook as the first input supplies settings and constants too."""

import pytest

from eqres_xl import InputError
from eqres_xl.jobs.assess import JOB
from eqres_xl.running.runner import make_request
from eqres_xl.tables.grid import Book, Grid


def request(settings, options=None, overrides=None):
    sheets = {
        "建物": [["躯体"], [1]],
        "設定": [["設定項目", "値"], *settings],
        "定数": [["定数", "値"], ["is_log_std", 0.5], ["finish_median", 90]],
    }
    book = Book([Grid(rows, "fund/in.xlsx", name) for name, rows in sheets.items()], "fund/in.xlsx")
    return make_request(JOB, {"buildings": book}, options or {}, overrides=overrides)


def test_flags_outrank_the_sheets():
    gathered = request(
        [["再現期間", "1,000年"], ["PML算定法", "係数"]], {"pml_method": "exact"}, {"is_log_std": 0.7}
    )
    assert (gathered.options["return_period"], gathered.options["pml_method"]) == (1000, "exact")
    assert gathered.constants.overrides == {"is_log_std": 0.7, "finish_median": 90}


def test_a_misspelt_setting_is_an_error():
    with pytest.raises(InputError, match=r'row 2.*Did you mean "return_period"'):
        request([["retrun period", 100]])


def test_files_are_found_from_the_workbook_and_never_on_a_strangers_share():
    paths = request([["amplification", "a.csv; mesh/b.csv"]]).sources["amplification"]
    assert [path.as_posix() for path in paths] == ["fund/a.csv", "fund/mesh/b.csv"]
    for name in (r"\\host.invalid\share\a.csv", "//host.invalid/share/a.csv"):
        with pytest.raises(InputError, match="another computer"):
            request([["amplification", name]])


def test_results_are_not_taken_for_inputs(assess, eqres, tmp_path):
    assess({"a0": 200, "is_value": 0.5, "cost_structure": 1}).save(tmp_path / "out.xlsx")
    status, _, errors = eqres("assess", tmp_path / "out.xlsx")
    assert (status, errors.count("\n")) == (2, 1)
    assert "holds results" in errors
