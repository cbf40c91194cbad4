"""Lists as owners keep them: what a cell, a name or a row says beyond its value.

A table is written with " / " between its rows.
"""

import datetime
import math

import pytest

from eqres_xl import InputError
from eqres_xl.places.addresses import match_address
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.storey_table import STOREY_TABLE
from eqres_xl.tables.files import text_book
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.reader import read_table

NAN = math.nan


def read(source, spec=BUILDINGS):
    findings = Findings()
    if isinstance(source, str):
        source = text_book(source.replace(" / ", "\n"), "list.csv")
    table = read_table(source, spec, findings)
    findings.check()
    return table, "\n".join(warning.en for warning in findings.warnings)


def one_cell(header, cell):
    return read(Grid([["名称", "所在地", header], ["本館", "東京都港区", cell]]))


def numbers(table, key):
    return pytest.approx(table[key].tolist(), nan_ok=True)


STRUCTURES = {
    "SRC": "鉄骨鉄筋造|鉄骨鉄筋コン|鉄骨鉄筋ｺﾝｸﾘ-ﾄ造|鉄筋鉄骨コンクリート造|鉄骨コンクリート|SRC B2/12F|"
    "鉄骨・鉄筋コンクリート造|鉄骨・鉄筋コンクリート造陸屋根地下1階付10階建|steel reinforced concrete, 9F",
    "RC": "RS|鉄筋コン|PCaPC造|RCS造|壁式RC造|鉄筋 コンクリート造 5階|RC-5|RC造ほか|RC造(免震構造を検討)|"
    "RC造(一部免震)|RC造(免震装置なし)|RC造(床免震)|RC(免震)(検討中)|RC造(倉庫は免震)",
    "S": "鉄骨造亜鉛メッキ鋼板葺平家建|地下RC造 地上S造|S造(RC造に建替予定)|CFT造|鉄骨ALC造",
    "LS": "軽量 鉄骨造 2階|軽量鉄骨プレハブ|鉄骨造(軽量)|light steel frame",
    "W": "木造かわらぶき2階建|木造モルタル|W一部RC",
}


@pytest.mark.parametrize(
    ("key", "cell"), [(k, c) for k, cells in STRUCTURES.items() for c in cells.split("|")]
)
def test_a_structure_is_read_by_whole_phrases(key, cell):
    table, warnings = one_cell("構造", cell)
    assert (table["structure"][0], table.given("isolated")[0]) == (key, False)
    assert "is read as" in warnings


@pytest.mark.parametrize(
    "cell",
    [
        "鉄筋コンクリートブロック造",
        "木骨レンガ造",
        "木造風RC",
        "RC杭",
        "鉄骨階段",
        "CB一部RC",
        "RC造ではない",
    ],
)
def test_a_structure_within_other_words_is_refused(cell):
    with pytest.raises(InputError, match="not one of the choices"):
        one_cell("構造", cell)


@pytest.mark.parametrize(
    ("cells", "isolated", "warned"),
    [
        ("免震|基礎免震|免震(積層ゴム)|有(中間層免震)|免震化済|免震・制振|base isolated", 1, False),
        ("免震装置なし|免震ではない|免震:無|非免震|制震|not isolated", 0, False),
        ("免震床|一部免震|免震構造を検討|免震(予定)|サーバー室のみ免震|検討中|no isolators", 0, True),
    ],
)
def test_only_a_whole_phrase_isolates_a_building(cells, isolated, warned):
    for cell in cells.split("|"):
        table, warnings = one_cell("免震", cell)
        assert (table["isolated"][0], bool(warnings)) == (isolated, warned), cell


@pytest.mark.parametrize(
    ("cells", "year"),
    [
        ([datetime.date(1905, 6, 27), "1905/6/27", "M38.6.27", "2005(取得)"], 2005),
        (["1905年6月", 1905], 1905),
        (["S47～S49", "S47～49", "1972-1974", "1972\n1990", "1972年～1974年"], 1972),
        (["1900/1/0", "1899/12/30", datetime.time(0), datetime.date(1900, 2, 16), "明治33年1月0日"], NAN),
        ([19000101, "0000-00-00", 9999, "9999/12/31", "不詳", "調査中"], NAN),
    ],
)
def test_a_doubtful_year_is_named_with_its_reading(cells, year):
    for cell in cells:
        table, warnings = one_cell("建築年", cell)
        assert [year] == numbers(table, "year") and "is read as" in warnings, cell


@pytest.mark.parametrize("cell", [1890, "明治40年", "昭和四十七年", "1975年(昭和50年)", "1975/3/1(土)"])
def test_a_plain_year_needs_no_warning(cell):
    assert one_cell("建築年", cell)[1] == ""


@pytest.mark.parametrize(
    "cell", ["800\n950", "1,200\n300", "800　950", "8億\n9500万", "8億5000", "1,200\n(300)"]
)
def test_two_sums_in_a_cell_are_never_joined(cell):
    with pytest.raises(InputError, match="row 2, column C"):
        one_cell("再調達価格", cell)


@pytest.mark.parametrize(
    "text",
    [
        "名称,構造,建築年度, / ,,西暦,和暦 / 本館,RC,1972,S47",
        "名称,構造,建築年度, / ,,西暦,和暦 / 本館,RC,1972,47",
        "名称,構造,建築年(西暦),建築年(和暦) / 本館,RC,,S47",
        "名称,構造,建築年月,, / ,,元号,年,月 / 本館,RC,S,47,3",
        "名称,構造,元号,建築年 / 本館,RC,昭和,47",
        "名称,構造,建築年,, / 本館,RC,昭和,47,3",
        "名称,構造,建築, / ,,年,月 / 本館,RC,1972,3",
    ],
)
def test_a_year_in_several_columns(text):
    assert read(text)[0]["year"].tolist() == [1972]


@pytest.mark.parametrize(
    "header",
    [
        "建築物の名称,建築物の位置,建物の構造,建築年",
        "資産名称,施設所在地,主構造,建設年月日",
        "学校名,所在地_連結表記,構造の種別,完成年度",
        "施設の名称,設置場所,主たる構造,建物の竣工年",
    ],
)
def test_headers_with_particles_and_subjects(header):
    table, warnings = read(f"{header} / 本館,東京都港区,RC,2005")
    assert [table[key][0] for key in ("name", "address", "structure", "year")] == [
        "本館",
        "東京都港区",
        "RC",
        2005,
    ]
    assert warnings == ""


def test_a_looser_name_gives_way():
    table, warnings = read("学校名,建物名,場所,所在地 / 第一小,校舎,北側,東京都港区")
    assert (table["name"][0], table["address"][0]) == ("校舎", "東京都港区")
    assert '"所在地" already gives Address' in warnings


def test_a_whole_address_beside_its_parts():
    header = "所在地_連結表記,所在地_都道府県,所在地_市区町村,所在地_町字,所在地_番地以下"
    assert read(f"{header} / 東京都港区芝1-1,東京都,港区,芝,1-1")[0]["address"][0] == "東京都港区芝1-1"


@pytest.mark.parametrize("header", ["座標", "緯度・経度", "位置", "Coordinates"])
def test_a_position_in_one_cell(header):
    cells = ["34.7, 135.5", "135.5,34.7", "N34.7 E135.5", "北緯34度42分 東経135度30分", "POINT(135.5 34.7)"]
    cells += [
        "34°42'00.0\"N 135°30'00.0\"E",
        "https://maps.example/@34.7,135.5,17z",
        "（３４．７，１３５．５）",
    ]
    table, _ = read(Grid([["構造", header], *(["RC", cell] for cell in cells)]))
    assert [34.7] * len(cells) == numbers(table, "lat") and [135.5] * len(cells) == numbers(table, "lon")


def test_the_higher_level_of_diagnosis_governs_where_there_is_one():
    table, _ = read("名称,Is値(1次),二次診断, / ,,Is値X,Is値Y / 本館,0.3,0.5,0.45 / 別館,0.9,,")
    assert table["is_value"].tolist() == [0.45, 0.9]


@pytest.mark.parametrize(
    ("header", "cell", "present", "expected"),
    [
        ("改修年度", "H22", 0.7, "the retrofit is finished"),
        ("耐震補強工事完了年月", "2010/3", 0.7, "the retrofit is finished"),
        ("耐震化の状況", "済", 0.7, "the retrofit is finished"),
        ("備考", "平成22年度耐震補強済", 0.7, "the retrofit is finished"),
        ("状況", "改修済", 0.7, "the retrofit is finished"),
        ("工事完了年度", "H22", 0.7, "the retrofit is finished"),
        ("実施年度", "H22", 0.3, "seem to be retrofitted"),
        ("補強年度", "22", 0.3, "seem to be retrofitted"),
        ("改修年度", "2099", 0.3, "not used"),
        ("改修年度", "H22予定", 0.3, "not used"),
        ("改修予定年度", "H22", 0.3, "not used"),
        ("外壁改修年度", "H22", 0.3, "not used"),
        ("耐震補強", "未実施", 0.3, "not used"),
    ],
)
def test_a_retrofit_is_finished_only_where_the_table_says_so(header, cell, present, expected):
    table, warnings = read(f"名称,Is値,補強後Is値,{header} / 本館,0.3,0.7,{cell}")
    assert table["is_value"][0] == present and table.given("retrofit_is_value")[0] == (present == 0.3)
    assert expected in warnings


@pytest.mark.parametrize(
    "text",
    [
        "名称,構造,Is値 / 本館,RC,耐震補強済",
        "名称,Is値,耐震改修年 / 本館,0.3,2010",
        "名称,Is値,補強後Is値,改修年度,補強費用 / 本館,0.3,0.7,H22,50",
        "名称,構造,改修後Is値 / 本館,RC,0.7",
    ],
)
def test_a_retrofit_that_may_be_finished_is_warned_of(text):
    table, warnings = read(text)
    assert not table["is_value"][0] > 0.3 and "補強済" in warnings


@pytest.mark.parametrize(
    ("names", "share", "expected"),
    [
        ("乙（売却済）|乙【解体済】|乙(2023年3月売却)|乙 譲渡済み|乙 (sold 2021)", None, "are left out"),
        (
            "乙（準共有持分25%）|乙(持分1/4)|乙(共有持分 4分の1)|乙 持分25%|乙(25%持分)",
            0.25,
            "taken from the name",
        ),
        ("乙(売却予定)|乙(区分所有)|乙(敷地持分30%)|乙(50%)|乙(底地)|乙(建設中)", NAN, "counted as given"),
        ("解体工業ビル|最終処分場|土地改良会館", NAN, ""),
    ],
)
def test_a_sale_or_a_share_in_the_name(names, share, expected):
    for name in names.split("|"):
        table, warnings = read(f"名称,構造,再調達価格 / 甲,RC,900 / {name},RC,400")
        assert ([NAN] if share is None else [NAN, share]) == numbers(table, "ownership"), name
        assert expected in warnings and bool(expected) == bool(warnings), name


def test_a_group_above_hides_neither_a_retrofit_nor_a_position():
    table, _ = read('基本,,耐震,, / 名称,座標,Is値,補強後Is値,補強年度 / 本館,"34.7,135.5",0.3,0.7,H22')
    assert (table["lat"][0], table["is_value"][0]) == (34.7, 0.7)


def test_an_is_value_marked_as_retrofitted_is_kept():
    assert one_cell("Is値", "0.75(補強済)")[0]["is_value"][0] == 0.75


def test_a_sale_beside_the_id_or_in_a_heading():
    table, warnings = read("ID,構造,再調達価格 / 1,RC,9 / 2(売却済),RC,4 / 【譲渡済物件】,, / 3,RC,1")
    assert (
        table["cost_total"].tolist() == [9, 1] and 'The rows under "【譲渡済物件】" are counted' in warnings
    )


def test_a_share_in_the_name_is_not_applied_twice():
    table, warnings = read("※再調達価格は持分相当額 / 名称,再調達価格 / 甲(持分50%),450")
    assert not table.has("ownership") and "counted as given" in warnings
    table, warnings = read("名称,再調達価格,持分 / 甲(持分50%),450,100%")
    assert table["ownership"][0] == 1 and "differs from that in the column" in warnings


@pytest.mark.parametrize(
    ("rows", "costs", "expected"),
    [
        (",甲,港区,1000 / ,　東,港区,600 / ,　西,,400", [600, 400], "left out as their total"),
        ("1,甲,港区,1000 / 1-1,東,,600 / 1-2,西,,400", [600, 400], "left out as their total"),
        (",甲小学校,港区,1000 / ,校舎,港区,601 / ,体育館,港区,400", [601, 400], "left out as their total"),
        (",甲,港区,9 / ,・東,,7 / ,　・a,,3 / ,　・b,,4 / ,・西,,2", [3, 4, 2], "left out as their total"),
        (",甲,港区,1000 / ,　東,港区,600 / ,　西,港区,300", [1000, 600, 300], "counted beside it"),
        (",甲,港区,1000 / ,乙,港区,600 / ,丙,港区,400", [1000, 600, 400], "counted beside it"),
        (",東,港区,600 / ,西,港区,400 / ,甲工場,港区,1000", [600, 400, 1000], "counted beside it"),
        (",甲,港区,1000 / ,乙,北区,600 / ,丙,港区,400", [1000, 600, 400], ""),
    ],
)
def test_a_total_of_wings_is_left_out_only_where_the_layout_shows_it_too(rows, costs, expected):
    table, warnings = read(f"ID,名称,所在地,再調達価格 / {rows}")
    assert table["cost_total"].tolist() == costs and table.given("address").all()
    assert expected in warnings and bool(expected) == bool(warnings)


@pytest.mark.parametrize(
    "text",
    [
        "名称,棟,階,Is値,再調達価格 / 甲,A,1,0.4,5 / 甲,B,1,0.7,5 / 甲,A,2,0.5,5 / 甲,B,2,0.8,5",
        "施設名,棟名,階,Is値,再調達価格 / 甲,本館,1,0.4,5 / ,,2,0.5, / ,別館,1,0.7,5 / ,,2,0.8,",
        "名称,階,Is値,再調達価格 / 甲,1,0.4,5 / 甲,2,0.5,5 / 甲,1,0.7,5 / 甲,2,0.8,5",
        "名称,所在地,階,Is値,再調達価格 / "
        "甲,港区,1,0.4,5 / 甲,港区,2,0.5,5 / 甲,北区,1,0.7,5 / 甲,北区,2,0.8,5",
        "名称,所在階,Is値,再調達価格 / 甲,3階,0.4,5 / 甲,5階,0.7,5",
    ],
)
def test_wings_and_flats_stay_apart(text):
    table, _ = read(text)
    assert (table["is_value"].tolist(), table["cost_total"].tolist()) == ([0.4, 0.7], [5, 5])


@pytest.mark.parametrize(
    "second",
    [
        "名称,構造,再調達価格(千円)",
        "名称,再調達価格,構造",
        "【関西】(単位:千円),,",
        "名称,構造,再調達価格(百万円) / ,,千円",
    ],
)
def test_a_second_header_is_no_row_to_skip(refusal, write, second):
    text = f"名称,構造,再調達価格(百万円) / 甲,RC,900 / {second} / 乙,RC,400000".replace(" / ", "\n")
    message = refusal("assess", write(text), "--skip-bad-rows")
    assert "second header" in message or "unclear which rows" in message


def test_a_money_word_within_another_is_not_one():
    assert "look like a seismic index: CTU・SD, q値" in read("名称,構造,CTU・SD,q値 / 本館,RC,0.3,1")[1]
    assert "Columns not used: Activity." in read("名称,構造,Activity / 本館,RC,3")[1]


def test_the_lowest_qu_qun_of_a_row_for_each_storey():
    rows = "甲,2,X,1.3,100,9 / 甲,2,Y,1.2,100,9 / 甲,1,X,1.1,120,9 / 甲,1,Y,1.5,120,9"
    table, warnings = read(f"名称,階,方向,Qu/Qun,延床面積,再調達価格 / {rows}")
    assert (table["qu_qun"].tolist(), table["cost_total"].tolist()) == ([1.1], [9])
    assert not table.given("floor_area")[0] and "The floor area differs" in warnings


@pytest.mark.parametrize(
    ("header", "cell", "key", "value"),
    [
        ("延床面積(坪)", 121, "floor_area", 400),
        ("延床面積", "121坪", "floor_area", 400),
        ("延床面積", "約3,000㎡", "floor_area", 3000),
        ("耐震基準", "旧耐震(補強済)", "seismic_code", "old"),
        ("建築年", "新耐震", "seismic_code", "new"),
        ("建築年", "1982(新耐震)", "seismic_code", "new"),
        ("確認済証交付日", "S56.6.1", "permit_date", "S56.6.1"),
        ("確認済証交付日", datetime.date(1905, 6, 27), "permit_date", 2005),
        *[("PML値", cell, "reported_pml_ratio", 0.052) for cell in ("5.2%", 5.2, "5.2(注1)", 0.052)],
        *[(header, 5.2, "reported_pml_ratio", 0.052) for header in ("PML(%)", "PML率")],
        ("PML", "5.2%", "reported_pml_ratio", 0.052),
    ],
)
def test_the_engineers_columns(header, cell, key, value):
    assert one_cell(header, cell)[0][key][0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("header", "cell", "key"),
    [
        ("耐震基準", "適合", "seismic_code"),
        ("耐震基準", "新耐震相当", "seismic_code"),
        ("延床面積", "#N/A", "floor_area"),
        ("延床面積(千㎡)", 3, "floor_area"),
        ("確認済証交付日", "1900/1/0", "permit_date"),
        ("確認済証交付日", "第123号", "permit_date"),
        ("PML値", "未評価", "reported_pml_ratio"),
        ("PML値", 0.9, "reported_pml_ratio"),
        ("PML", 5.2, "reported_pml_ratio"),
        ("PML(百万円)", 52, "reported_pml_ratio"),
    ],
)
def test_what_cannot_be_read_in_them_is_blank_with_a_warning(header, cell, key):
    table, warnings = one_cell(header, cell)
    assert not table.given(key)[0] and "column C" in warnings


def test_under_its_key_such_a_cell_is_refused():
    with pytest.raises(InputError, match="not one of the choices"):
        one_cell("seismic_code", "適合")


def test_a_column_of_sums_is_no_reported_pml():
    assert not read("名称,構造,PML値 / 本館,RC,52 / 別館,RC,260")[0].has("reported_pml_ratio")


@pytest.mark.parametrize("header", ["名称,PML率,NEL率", "name,pml,pml_ratio"])
def test_our_own_pml_is_no_reported_one(header):
    assert not read(f"{header} / 本館,5.2%,1%")[0].has("reported_pml_ratio")


@pytest.mark.parametrize(
    "text",
    [
        "階,X方向,,Y方向, / ,Is,CTU・SD,Is,CTU・SD / 2,0.7,0.4,0.6,0.3 / 1,0.5,0.2,,",
        "階,Isx,Isy,CTU・SD(X),CTU・SD(Y) / 2,0.7,0.6,0.4,0.3 / 1,0.5,,0.2,",
        "階,方向,Is値,CTU・SD / 2,X,0.7,0.4 / ,Y,0.6,0.3 / 1,X,0.5,0.2",
    ],
)
def test_a_table_by_storey_has_a_row_for_each_direction(text):
    table, _ = read(text, STOREY_TABLE)
    rows = zip(*(table[key].tolist() for key in ("storey", "direction", "is_value", "ctu_sd")), strict=True)
    assert list(rows) == [("2", "X", 0.7, 0.4), ("2", "Y", 0.6, 0.3), ("1", "X", 0.5, 0.2)]


@pytest.mark.parametrize(
    ("address", "doubted"),
    [
        ("栄町", True),
        ("大島町元町", True),
        ("千葉県栄町", False),
        ("印旛郡栄町", False),
        ("名古屋巿中区", False),
    ],
)
def test_a_town_with_no_prefecture_or_district_is_doubted(address, doubted):
    match = match_address(address)
    assert match.municipality and match.name_alone == doubted


@pytest.mark.parametrize("address", ["松田町一番地", "東京都港区芝1-1\n大阪府大阪市北区梅田1-1"])
def test_a_lot_number_after_a_town_or_two_addresses_are_not_placed(address):
    assert match_address(address).municipality is None
