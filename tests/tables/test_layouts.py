"""One building as people lay it out: each way gives its facts, or a message that names the cause.

A table is written with " / " between its rows.
"""

import pytest

from eqres_xl import InputError
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import Findings
from eqres_xl.tables import delimited
from eqres_xl.tables.files import text_book
from eqres_xl.tables.reader import read_table

pytestmark = pytest.mark.usefixtures("either_storage")


@pytest.fixture(params=["rows", "packed"])
def either_storage(request, monkeypatch):
    """A long file is stored by column, and must read as a short one does."""
    if request.param == "packed":
        monkeypatch.setattr(delimited, "PACKED_FROM", 0)


def read(text):
    findings = Findings()
    table = read_table(text_book(text.replace(" / ", "\n"), "list.csv"), BUILDINGS, findings)
    findings.check()
    return table, "\n".join(warning.en for warning in findings.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "名称,Isx,Isy / 本館,0.81,0.42",
        "名称,Is値(桁行),Is値(梁間) / 本館,0.42,0.81",
        "名称,Is値(NS),Is値(EW) / 本館,0.81,0.42",
        "名称,Is値①,Is値② / 本館,0.81,0.42",
        "名称,Is値,Is値.1 / 本館,0.81,0.42",
        "名称,Is値, / ,長辺,短辺 / 本館,0.81,0.42",
        "名称,Is値,, / ,3,2,1 / 本館,0.81,0.42,0.5",
        "名称,Is値,,, / ,2F,,1F, / ,X,Y,X,Y / 本館,0.81,0.9,0.7,0.42",
        "名称,X方向,,Y方向, / ,Is値,CT・SD,Is値,CT・SD / 本館,0.81,0.2,0.42,0.2",
        "名称,Is値, / ,目標,現状 / 本館,0.3,0.42",
        "名称,方向,Is値,再調達価格 / 本館,X,0.81,900 / ,Y,0.42,",
        "名称,階,Is値,再調達価格 / 本館,2,0.81,900 / 〃,1,0.42,〃",
        "名称,,本館 / 構造,,RC / Is値,X方向,0.81 / ,Y方向,0.42 / 再調達価格,,900",
        '名称,Is値 / 本館,"X:0.81 / Y:0.42"',
        "名称,Is値 / 本館,0.42(2F)",
    ],
)
def test_the_lowest_is_governs(text):
    assert read(text)[0]["is_value"].tolist() == [0.42]


@pytest.mark.parametrize(
    "text",
    [
        "名称,Is値(補強後),Is値(補強前) / 本館,0.7,0.42",
        "名称,Is値,,, / ,補強前,,補強後, / ,X,Y,X,Y / 本館,0.81,0.42,0.7,0.9",
        "名称,現状,,改修後, / ,Is値,,Is値, / ,X,Y,X,Y / 本館,0.81,0.42,0.9,0.7",
    ],
)
def test_before_and_after_a_retrofit_stay_apart(text):
    table, _ = read(text)
    assert (table["is_value"].tolist(), table["retrofit_is_value"].tolist()) == ([0.42], [0.7])


@pytest.mark.parametrize(
    "text",
    [
        "緯度(度),緯度(分),緯度(秒),経度(度),経度(分),経度(秒) / 34,42,9,135,29,42",
        "北緯,分,秒,東経,分,秒 / 34,42,9,135,29,42",
        "lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec / 34,42,9,135,29,42",
        "緯度,,,経度,, / 34,42,9,135,29,42",
        "緯度,,,経度,, / 34度,42分,9秒,135度,29分,42秒",
        "緯度,,経度, / 度,分,度,分 / 34,42.15,135,29.7",
        "緯度(度分秒),経度(度分秒) / 34°42′09″,135°29′42″",
        "緯度,経度 / 34 42 09,135.29.42",
    ],
)
def test_degrees_minutes_and_seconds(text):
    table, _ = read(text)
    assert (*table["lat"], *table["lon"]) == pytest.approx((34.7025, 135.495))


@pytest.mark.parametrize(
    ("note", "cell"),
    [
        ("物件明細（千円）", 900_000),
        ("単位：万円　令和7年3月31日現在", 90_000),
        ("金額単位,千円", 900_000),
        ("(単位:㎡、千円)", 900_000),
        ("単位：10千円", 90_000),
        ("単位：十万円", 9_000),
        ("単位：￥1000", 900_000),
        ("Unit: 100 million yen", 9),
        ('"Unit: 10,000 yen"', 90_000),
        ("Unit: KJPY", 900_000),
        ("Amounts in 000s", 900_000),
        ("(注1)金額は千円未満を切り捨てて表示しています。", 900_000),
        ("※取得価格は億円、再調達価格は百万円", 900),
        ("※資産規模（100億円）", 900),
    ],
)
@pytest.mark.parametrize("layout", ["{note} / {table}", "{table} /  / {note}"])
def test_a_unit_in_a_note_above_or_below(note, cell, layout):
    table, _ = read(layout.format(note=note, table=f"名称,構造,再調達価格 / 本館,RC,{cell}"))
    assert table["cost_total"].tolist() == [900]


@pytest.mark.parametrize(
    "text",
    [
        "名称,再調達価格(税抜千円) / 本館,900000",
        "名称,再調達価格(×1000円) / 本館,900000",
        "名称,再調達価格 / ,(千円) / 本館,900000",
        "名称,再調達価格,単位 / 本館,900000,千円",
        "名称,再調達価格, / 本館,900000,千円",
        "名称,再調達価格,※金額は千円 / 本館,900000,",
        "名称,再調達価格,, / 本館,900000,,※単位:千円",
        "名称,再調達価格 / 本館,9億円",
        "名称,Is値,再調達価格 / ,-,- / 本館,0.4,900",
        "項目,単位,本館 / 構造,,RC / Is値,,0.4 / 再調達価格,千円,900000",
        "名称,建築,電気,空調,昇降機 / 本館,600,100,150,50",
    ],
)
def test_a_cost_with_its_unit_or_its_parts_beside_it(text):
    assert read(text)[0]["cost_total"].tolist() == [900]


def test_parts_are_summed_under_their_component():
    table, warnings = read("名称,躯体,内装,外装,電気設備,給排水,EV / 本館,500,120,80,110,60,30")
    assert [table[f"cost_{key}"][0] for key in ("structure", "finish", "equipment")] == [500, 200, 200]
    assert 'Finish cost is the sum of "内装", "外装"' in warnings


@pytest.mark.parametrize(
    ("extra", "position", "expected"),
    [
        ("【関西圏】,,", 0, "a heading"),
        ("記入例,RC,100", 0, "a sample entry"),
        ("(例)○○ビル,RC,100", 0, "a sample entry"),
        ("小　計,,900", 1, "a total"),
        ("本社 計,RC,1300", 2, "a total"),
        ("本社全体,RC,1300", 0, "a total"),
        ("合計,-,1300", 2, "a total"),
        ("ポートフォリオ全体,,1300", 2, "a total"),
        (",,1300", 2, "a total"),
        ("※1 概算による,,", 2, "※1 概算による"),
        ("以下余白,,", 2, "以下余白"),
    ],
)
def test_rows_that_are_no_buildings_are_left_out_and_named(extra, position, expected):
    rows = ["本館,RC,900", "例幣使ビル,S,400"]
    rows.insert(position, extra)
    table, warnings = read(" / ".join(["名称,構造,再調達価格", *rows]))
    assert table["cost_total"].tolist() == [900, 400] and expected in warnings


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "名称,Is値,取得価格 / 本館,0.4,900",
            "(取得価格): This column is not used, although it looks like a sum",
        ),
        (
            "名称,躯体,仕上,昇降路,用途 / 本館,5,3,1,倉庫",
            "(昇降路): This column is not used, although it looks",
        ),
        ("名称,構造,Is/Iso / 本館,RC,0.7", "looks like a seismic index"),
        ("名称,構造,築年数 / 本館,RC,45", "looks like an age"),
        ("名称,構造,X座標 / 本館,RC,-3000", "looks like a position"),
        ("名称,構造,棟数 / 本館,RC,3", "looks like a number of buildings"),
        ("名称,構造,状況 / 本館,RC,売却済", "looks like a sale"),
        ("名称,構造,Is値(目標) / 本館,RC,0.6", "something other than Is value"),
        ("名称,躯体,敷地面積,担当 / 本館,5,3000,佐藤", "Columns not used: 敷地面積, 担当."),
        ("名称,構造, / 本館,RC,要確認", "Columns not used: column C (no header)."),
        ("名称,区分,Is値,再調達価格 / 本館,補強前,0.4,9 / 本館,補強後,0.7,9", "本館 (rows 2-3)"),
        ("名称,構造 / 本館,RC造一部S造", "the main structure of a mixed one"),
        (",参考値 / 名称,Is値 / 本館,0.4", 'change nothing in how they are read: "参考値"'),
        (",1㎡あたり / 名称,再調達価格 / 本館,0.3", "something other than Replacement cost"),
        ("名称,構造,BuildingTIV / 本館,RC,9", "looks like a sum of money"),
        ("名称,Is値 / 本館(補強前),0.4 / 本館(補強後),0.7", "counted as separate buildings"),
        ("id,名称,階,Is値 / 1,本館,2,0.7 / 2,本館,1,0.4", "counted as separate buildings"),
        ("名称,構造,再調達価格 / 本館,RC,900 / うち駐車場,S,100", "counted beside it: うち駐車場 (row 3)"),
        (
            "名称,構造,再調達価格 / 工場,S,9 / 工場A棟,S,5 / 工場B棟,S,4",
            "left out as their total: 工場 (row 2)",
        ),
        ("※日本測地系 / 緯度,経度 / 34.7,135.5", '"※日本測地系" is not applied'),
    ],
)
def test_what_is_not_used_is_named(text, expected):
    assert expected in read(text)[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("名称,Is値,Is値 / 本館,0.8,0.4", "both give Is value"),
        ("名称,Is値, / 本館,0.8,0.4", 'stands under "Is値"'),
        ("名称,Is値(×100) / 本館,4", "multiples of something"),
        ("名称,再調達価格(x1000) / 本館,900", "multiples of something"),
        ("名称,再調達価格(千円/㎡) / 本館,300", "does not fit"),
        ("単位:千ドル / 名称,再調達価格 / 本館,900", "does not fit"),
        ("名称,Is値,再調達価格 / ,-,$ / 本館,0.4,900", "does not fit"),
        (",×1000 / 名称,再調達価格 / 本館,900", "multiples of something"),
        (",10千円 / 名称,再調達価格 / 本館,900", "does not fit"),
        ("名称,工期(ヶ月) / 本館,18", "Use days"),
        ("単位:5千円 / 名称,再調達価格 / 本館,900", "does not fit"),
        ("単位:千円 / 名称,再調達価格 / 本館,900 / ※単位:万円", "another as"),
        ("名称,再調達価格,備考 / 本館,900, / 別館,400000,千円単位", "unclear which rows"),
        ("名称,再調達価格 / 本館,9億円 / 別館,4", "has no unit"),
        ("名称,再調達価格(持分相当),持分 / 本館,450,50%", "reduce them again"),
        ("※金額は持分割合に応じた額 / 名称,再調達価格,持分 / 本館,450,50%", "reduce them again"),
        ("名称,再調達価格, / ,本館,別館 / 工場,500,400", 'stands under "再調達価格"'),
        ("名称,設備,電気 / 本館,300,100", "unclear whether"),
        ("名称,電気,空調,設備計 / 本館,100,100,300", "add up to 200"),
        ("緯度(度分秒),経度(度分秒) / 34.4209,135.2942", "this is one number"),
        ("緯度,分,経度,分 / 34.7,42,135,29", "whole number of degrees"),
    ],
)
def test_what_has_two_readings_is_refused(text, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("shares", "row", "count"),
    [("50%,", 3, 1), (",50%,,,100%,", 4, 2), ("50%,100%,,25%,", 6, 1), (",50%", None, 0), (",", None, 0)],
)
def test_a_blank_after_a_part_share_may_be_a_merged_cell(shares, row, count):
    rows = [f"物件{index},RC,{share}" for index, share in enumerate(shares.split(","))]
    _, warnings = read(" / ".join(["名称,構造,持分", *rows]))
    if count:
        assert f"row {row}, column C (持分): A blank that follows a part share" in warnings
        assert f"({count} in all" in warnings
    else:
        assert warnings == ""


def test_a_share_as_the_land_register_writes_it():
    assert read("名称,持分 / 本館,4分の1")[0]["ownership"].tolist() == [0.25]


def test_a_long_row_far_down_is_still_refused():
    with pytest.raises(InputError, match="row 702: The row has 3 cells"):
        read("構造,再調達価格 / " + "RC,900 / " * 700 + "RC,1,200")
