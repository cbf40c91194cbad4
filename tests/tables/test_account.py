"""What was understood, what was not used and what was skipped, in every kind of output."""

import json

import openpyxl
import pytest

import eqres_xl
from tests.addin.dispatcher import call, why

LIST = "名称,A0,診断値,再調達価格（千円）,Is値,担当\n本館,200,0.3,900000,0.6,佐藤\n"
LIST += "別館,200,0.3,400000,0.5,鈴木\n"
UNUSED = (
    "Columns not used: 担当.",
    "(診断値): This column is not used, although it looks like a seismic index",
)
FUND = "id,lat,lon,is_value,cost_total\nA,34.7,135.5,0.5,900\nB,34.7,135.5,-1,700\nC,35.2,136.9,0.6,400\n"


def workbook_text(path):
    cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row)
    return "\n".join(cell for cell in cells if isinstance(cell, str))


def test_unused_columns_are_in_the_console_the_json_and_python(eqres, results, write):
    path = write(LIST)
    with pytest.warns(UserWarning) as caught:
        result = eqres_xl.run("assess", path)
    outputs = [
        eqres("assess", path)[1],
        " ".join(results("assess", path)[1]["warnings"]),
        " ".join(result.warnings),
        " ".join(str(warning.message) for warning in caught),
        eqres("assess", path, "--out", path.with_name("out.csv"))[1],
    ]
    for output in outputs:
        assert all(line in " ".join(output.split()) for line in UNUSED)
    assert "使っていない列: 担当。" in eqres("assess", path, "--lang", "ja")[1]


def test_unused_columns_are_in_the_workbook(eqres, write, tmp_path):
    assert eqres("assess", write(LIST), "--out", tmp_path / "out.xlsx")[0] == 0
    text = workbook_text(tmp_path / "out.xlsx")
    assert all(line in text for line in (*UNUSED, "Columns as read", "再調達価格(千円)"))


def test_a_formula_says_what_it_did_not_use():
    rows = [line.split(",") for line in LIST.splitlines()]
    assert len(call("EQRES_ASSESS", rows)) == 3
    assert all(line in why() for line in UNUSED)


def test_a_formula_sees_that_a_blank_share_is_no_merged_cell():
    rows = [["A0", "Is値", "再調達価格", "持分"], [200, 0.6, 900, 0.5], [200, 0.5, 400, None]]
    assert len(call("EQRES_ASSESS", rows)) == 3
    assert "A blank that follows a part share" not in why()


def test_check_lists_each_column_with_its_field_and_unit(results, write):
    columns = results("assess", write(LIST), "--check")["input_columns"]
    assert [(c["column"], c["use"], c["key"] or None) for c in columns] == [
        ("A", "used", "name"),
        ("B", "used", "a0"),
        ("C", "unused", None),
        ("D", "used", "cost_total"),
        ("E", "used", "is_value"),
        ("F", "unused", None),
    ]
    assert columns[3]["unit"] == "千円"


@pytest.mark.parametrize(
    "meanings", ["診断値=Is値; D=cost_total (万円)", "C=is_value;再調達価格=再調達価格（万円）"]
)
def test_a_column_is_named_without_editing_the_file(results, write, meanings):
    twin = results("assess", write("a0,is_value,cost_total\n200,0.3,9000\n", "twin.csv"))
    assert results("assess", write(LIST), "--read-as", meanings)[0]["pml"] == twin[0]["pml"]


@pytest.mark.parametrize("meaning", ["評点=is_value", "担当=no_such_field"])
def test_a_meaning_that_fits_nothing_is_refused(refusal, write, meaning):
    assert "cannot be read as" in refusal("assess", write(LIST), "--read-as", meaning)


def test_a_total_column_is_checked_against_the_parts(refusal, write):
    message = refusal("assess", write("a0,Is値,躯体,設備,合計\n200,0.5,500,200,900\n"))
    assert "row 2, column E (合計)" in message and "add up to 700" in message


def test_bad_rows_are_skipped_only_when_asked(refusal, results, write):
    assert "--skip-bad-rows" in refusal("assess", write(FUND))
    rows = results("assess", write(FUND), "--skip-bad-rows")
    assert [row["id"] for row in rows] == ["A", "C"]
    assert "row 3, column D (is_value)" in " ".join(rows[0]["warnings"])


@pytest.mark.slow
def test_a_portfolio_says_first_that_its_total_is_incomplete(eqres, results, write):
    fund = results("portfolio", write(FUND), "--skip-bad-rows")
    assert (fund["total_cost"], fund["incomplete"]) == (1300, True)
    assert [(row["row"], row["name"]) for row in fund["skipped_rows"]] == [(3, "B")]
    assert "INCOMPLETE" in "".join(eqres("portfolio", write(FUND), "--skip-bad-rows")[1].splitlines()[:4])


def test_one_cause_gives_one_message(refusal, write):
    message = refusal("hazard", write("名称,担当\n" + "".join(f"拠点{n},佐藤\n" for n in range(84))))
    assert message.count("no position") == 1 and "84 rows in all" in message


def test_an_unknown_policy_term_is_refused(refusal, write):
    fund = write(FUND.replace("-1", "0.4"))
    terms = write("treatment,action,免責金額,縮小てん補割合X\n保険,insure,10,0.8\n", "terms.csv")
    assert "term of insurance" in refusal("portfolio", fund, "--treatments", terms)


def test_the_curve_of_another_site_or_of_some_earthquakes_is_named(results, write):
    building = write("id,is_value\n本館,0.5\n")
    other = write("id,pgv,rate\n支店,10,0.02\n支店,80,0.0003\n", "other.csv")
    reply = {"metaData": {"eqcode": "PPE_MTTL", "t": "T30"}, "sim": {"value": [10, 80]}}
    partial = write(json.dumps(reply | {"prob": {"value": [0.5, 0.01]}}), "reply.json")
    for hazard, expected in ((other, 'the ID "支店"'), (partial, "eqcode PPE_MTTL")):
        assert expected in " ".join(results("assess", building, "--hazard", hazard)[0]["warnings"])


def test_a_town_list_may_have_a_title_and_full_width_digits(results, write):
    towns = write(
        "町丁目一覧\n\npref,city,town,lat,lon\n大阪府,大阪市北区,梅田一丁目,３４.７,135.497\n", "towns.csv"
    )
    (row,) = results("assess", write("address,is_value\n大阪市北区梅田1-1,0.5\n"), "--towns", towns)
    assert (row["located_by"], row["lat"], row["lon"]) == ("town", 34.7, 135.497)
