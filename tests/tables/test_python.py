"""The Python API: results stay with their rows, and messages speak Python."""

import pickle

import pandas as pd
import pytest

import eqres_xl


@pytest.fixture
def frame():
    columns = {"id": [11, 12, 13, 14], "is_value": [0.7, 0.3, 0.5, 0.4], "cost_structure": [10, 20, 30, 40]}
    return pd.DataFrame(columns).assign(scenario_pgv=80)


@pytest.mark.parametrize(
    "rearrange",
    [
        lambda frame: frame.sort_values("is_value"),
        lambda frame: frame[frame.is_value < 0.6],
        lambda frame: frame.drop(columns="id").iloc[::-1],
        lambda frame: frame.set_index("id").iloc[[2, 0]],
        lambda frame: frame.set_axis(["a", "a", "b", "b"]).iloc[::-1],
        lambda frame: frame.assign(city=list("xyxy")).set_index(["city", "id"]).sort_index(),
    ],
)
def test_results_go_back_to_their_own_rows(frame, rearrange):
    frame = rearrange(frame).copy()
    results = eqres_xl.assess(frame)
    frame["total"] = results["total_cost"]
    assert frame["total"].tolist() == frame["cost_structure"].tolist()
    assert len(results.sort_values("id")) == len(frame)


def test_rows_that_are_left_out_get_no_result(frame):
    frame = frame.astype({"id": object, "is_value": object}).set_axis(list("pqrs"))
    frame.loc["q", "is_value"] = "?"
    frame.loc["sum"] = ["合計", None, 100, None]
    frame["total"] = eqres_xl.assess(frame, skip_bad_rows=True)["total_cost"]
    assert frame["total"].dropna().to_dict() == {"p": 10, "r": 30, "s": 40}


def test_ids_are_text_unless_asked_for_as_given(frame, tmp_path):
    assert eqres_xl.assess(frame)["id"].tolist() == ["11", "12", "13", "14"]
    frame.to_csv(tmp_path / "b.csv", index=False)
    for source in (frame, frame.set_index("id"), tmp_path / "b.csv"):
        joined = frame.merge(eqres_xl.assess(source, text_ids=False), on="id")
        assert joined["total_cost"].tolist() == [10, 20, 30, 40]
    frame.assign(id=["007", "7", "8", "9"]).to_csv(tmp_path / "b.csv", index=False)
    assert eqres_xl.assess(tmp_path / "b.csv", text_ids=False)["id"][0] == "007"


@pytest.mark.parametrize("call", [eqres_xl.assess, lambda frame: eqres_xl.run("assess", frame)])
def test_warnings_point_at_the_caller(frame, call):
    with pytest.warns(UserWarning, match=r'read_as=\{"取得価格": "NAME"\}') as caught:
        call(frame.assign(取得価格=5))
    assert caught[0].filename == __file__


def test_errors_name_the_argument_the_index_and_keywords(frame):
    frame = frame.set_axis(list("pqrs")).assign(is_value=[0.5, -1, -1, 0.5])
    with pytest.raises(eqres_xl.InputError) as caught:
        eqres_xl.assess(frame)
    text = str(pickle.loads(pickle.dumps(caught.value)))
    assert text.startswith("DataFrame buildings, index 'q'") and "The same in index 'r'" in text
    assert "skip_bad_rows=True" in text and "--" not in text
    with pytest.raises(eqres_xl.InputError, match=r"^return_period=\.\.\.: 1 は範囲外"):
        eqres_xl.assess(frame, return_period=1, lang="ja")


def test_columns_of_two_levels_and_meanings(frame):
    columns = pd.MultiIndex.from_tuples([("No", ""), ("Is値", "X方向"), ("Is値", "Y方向"), ("金額", "")])
    wide = pd.DataFrame([[5, 0.9, 0.3, 2e7]], columns=columns, index=["k"])
    found = eqres_xl.assess(wide, scenario_pgv=80, read_as={"No": "id", "金額": "cost_structure (yen)"})
    assert found.loc["k", "nel"] == eqres_xl.assess(frame).loc[1, "nel"]


def test_a_result_shows_what_it_holds(frame):
    result = eqres_xl.run("assess", frame.assign(is_value=[0.5, -1, 0.5, 0.5]), skip_bad_rows=True)
    assert all(part in repr(result) for part in ("'assess'", "INCOMPLETE", "pml", ".warnings"))
    assert {"input_columns", "skipped_rows"} <= set(result.tables)
