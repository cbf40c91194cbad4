"""Formulas from the facts that an owner has: an address, a structure, a year and one cost."""

import json
import socket

import pytest
from eqres_xl.udfs.functions import all_functions
from pytest import approx

from tests.addin.dispatcher import call, named, why

CHIYODA, KOTO = "東京都千代田区丸の内1-1", "江東区"
SITE = {"a0": 200, "amplification": 2.5}
PGV = 77.486  # the 475-year motion there
GRADED = [["loss_model", "graded"]]
# NEL, PML and AEL as % of the cost, computed apart from this program.
CHECK_VALUES = [
    ({"is_value": 0.6}, (2.271, 4.590, 0.0383)),
    ({"structure": "RC", "year": 1975}, (6.218, 11.100, 0.0903)),
    ({"structure": "S", "year": 2010}, (1.853, 4.590, 0.0294)),
    ({"structure": "S", "year": 2010, "isolated": True}, (0.4136, 1.362, 0.0081)),
    ({"structure": "木造", "year": 2005}, (4.427, 8.264, 0.0559)),
]


@pytest.mark.parametrize(("facts", "expected"), CHECK_VALUES)
def test_the_graded_models_check_values(facts, expected):
    near = [approx(value, rel=2e-3, abs=5e-5) for value in expected]
    priced = {**facts, "cost_total": 100, "loss_model": "graded"}
    at_pgv = [named(f"EQRES_{name}", pgv=PGV, **priced) for name in ("NEL", "PML")]
    assert [*at_pgv, named("EQRES_AEL", **SITE, **priced)] == near
    columns = [["nel_ratio", "pml_ratio", "ael_ratio"]]
    (ratios,) = named("EQRES_BUILDING", columns=columns, etc=GRADED, **SITE, **facts)
    assert [100 * ratio for ratio in ratios] == near


def test_an_owners_list_agrees_with_the_command(eqres, tmp_path):
    rows = [(CHIYODA, "S", 2015, 4200), ("大阪市北区", "ＲＣ造", "昭和50年", 660), (KOTO, "W", 1985, 30)]
    lines = ["所在地,構造,建築年,再調達価格", *(",".join(map(str, row)) for row in rows)]
    (tmp_path / "list.csv").write_text("\n".join(lines), "utf-8")
    records = json.loads(eqres("assess", tmp_path / "list.csv", "--json")[1])
    ranges = [[[cell] for cell in column] for column in zip(*rows, strict=True)]
    assert call("EQRES_BUILDING", *ranges) == [[approx(record["pml_ratio"])] for record in records]
    keys = ["pml", "ael", "pgv", "chance_collapse", "pml_ratio_weak", "pml_ratio_soft_ground"]
    assert call("EQRES_BUILDING", *ranges, [keys]) == [approx([r[key] for key in keys]) for r in records]
    first, facts = records[0], {"structure": "S", "year": 2015, "cost_total": 4200}
    assert named("EQRES_PGV", return_period=475, address=CHIYODA) == approx(first["pgv"])
    assert named("EQRES_RETURN_PERIOD", pgv=first["pgv"], address=CHIYODA) == approx(475)
    assert named("EQRES_AEL", address=CHIYODA, **facts) == approx(first["ael"])
    assert named("EQRES_PML", pgv=first["pgv"], **facts) == approx(first["pml"])
    assert call("EQRES_PLACE", CHIYODA) == [approx([first[key] for key in ("lat", "lon", "amplification")])]


def test_results_are_named_by_their_headings_and_words_come_in_the_language():
    ((ratio, model, place),) = call(
        "EQRES_BUILDING", KOTO, "RC", 1990, None, [["ＰＭＬ率", "損失モデル", "matched_address"]], lang="ja"
    )
    assert (model, place) == ("標準モデル", "東京都江東区")
    assert ratio == call("EQRES_BUILDING", KOTO, "RC", 1990)
    assert call("EQRES_BUILDING", KOTO, "RC", 1990, None, "pmll") == "#VALUE!" and "no column" in why()


def test_the_chances_of_the_damage_states_add_up():
    states = ("none", "cosmetic", "slight", "minor", "moderate", "major", "collapse")
    columns = [[f"chance_{state}" for state in states]]
    (chances,) = named("EQRES_BUILDING", is_value=0.4, scenario_pgv=250, columns=columns, etc=GRADED)
    assert sum(chances) == approx(1) and chances[-1] == approx(0.5)  # at the median of collapse


def test_a_blank_cost_gives_no_money_and_is_never_a_ratio_or_a_zero():
    ((ratio, money),) = call("EQRES_BUILDING", KOTO, "RC", 1990, None, [["pml_ratio", "pml"]])
    assert 0 < ratio < 1 and money == "#N/A"
    for name in ("EQRES_NEL", "EQRES_PML", "EQRES_DOWNTIME"):
        priced, blank = named(name, pgv=PGV, is_value=0.6, cost_total=[[100], [None]])
        assert priced[0] > 0 and blank == ["#N/A"] and "cost" in why(row=2)
        assert named(name, pgv=PGV, is_value=0.6, cost_equipment=50) == "#N/A"
    assert named("EQRES_DOWNTIME", pgv=PGV, is_value=0.6, construction_days=365) > 0
    required = named("EQRES_REQUIRED_IS", pgv=PGV, target_pml_ratio=0.0459, loss_model="graded")
    assert required == approx(0.6, abs=0.011)


def test_ownership_scales_money_and_strength_the_medians():
    # The standard model's equipment has medians of its own, which the frame's strength leaves alone.
    facts = {"structure": "RC", "year": 1975, "cost_total": 800, "loss_model": "graded"}
    whole = named("EQRES_PML", pgv=60, **facts)
    assert named("EQRES_PML", pgv=60, ownership="25%", **facts) == approx(whole / 4)
    assert named("EQRES_PML", pgv=90, strength_factor=1.5, **facts) == approx(whole)


def test_the_papers_model_on_bedrock_is_still_to_be_had():
    facts = {"lat": 35.68, "lon": 139.77, "is_value": 0.6, "cost_structure": 100, "cost_equipment": 50}
    bedrock = named("EQRES_AEL", loss_model="eqres", amplification=1, **facts)
    assert named("EQRES_AEL", loss_model="eqres", ground="none", **facts) == approx(bedrock)
    assert named("EQRES_AEL", **facts) != approx(bedrock, rel=0.05)


def test_japan_pgv_gives_bedrock_for_a_position_and_the_surface_for_an_address():
    ((lat, lon, amplification),) = call("EQRES_PLACE", KOTO)
    bedrock = call("EQRES_JAPAN_PGV", lat, lon)
    assert amplification > 1.5
    assert named("EQRES_JAPAN_PGV", address=KOTO) == approx(bedrock * amplification)
    assert named("EQRES_JAPAN_PGV", address=KOTO, ground="none") == approx(bedrock)
    mesh = named("EQRES_PLACE", lat=lat, lon=lon, columns="amplification")
    assert named("EQRES_JAPAN_PGV", lat=lat, lon=lon, ground="japan") == approx(bedrock * mesh)
    assert call("EQRES_JAPAN_PGV", [[lat], [None], [None]], [[lon], [lon], [None]])[1:] == [["#N/A"]] * 2


def test_a_bad_place_spoils_only_its_own_row():
    addresses = [[KOTO], ["府中市"], [None], [CHIYODA], [None]]
    position = {"lat": [[None]] * 4 + [[48.9]], "lon": [[None]] * 4 + [[2.3]]}
    found = named("EQRES_BUILDING", address=addresses, structure="RC", year=1990, **position)
    assert (
        "東京都府中市" in why(row=2)
        and "広島県府中市" in why(row=2)
        and 'sheet "address", row 2' in why(row=2)
    )
    assert "no hazard" in why(row=3) and "Japan" in why(row=5)
    good = [[approx(call("EQRES_BUILDING", address, "RC", 1990))] for address in (KOTO, CHIYODA)]
    assert found == [good[0], ["#VALUE!"], ["#NUM!"], good[1], ["#NUM!"]]


def test_each_cell_has_its_own_warnings():
    named("EQRES_BUILDING", address=KOTO, structure="S", year=2010, storeys=[[5], [40]])
    assert "storeys" in why(row=2) and "storeys" not in why(row=1)


def test_a_hazard_table_by_id_follows_the_rows_past_a_bad_one():
    hazard = [["id", "pgv", "return_period"]]
    hazard += [[str(n), n * pgv, period] for n in (1, 2, 3) for pgv, period in ((10, 100), (20, 1000))]
    found = named("EQRES_PGV", return_period=[[100], ["x"], [100]], hazard=hazard)
    assert found == [[approx(10)], ["#VALUE!"], [approx(30)]]


TABLE = [
    ["物件", "所在地", "構造", "建築年", "診断結果", "担当者"],
    ["A", KOTO, "RC", 1975, 0.5, "営業部"],
    ["B", KOTO, "RC", "たぶん", 0.7, "総務部"],
]


def test_a_table_formula_reports_unused_columns_and_takes_their_meanings():
    by_era = named("EQRES_ASSESS", buildings=TABLE[:2], columns="pml_ratio")[1]
    assert "担当者" in why() and "診断結果" in why()
    by_is = named("EQRES_ASSESS", buildings=TABLE[:2], columns="pml_ratio", read_as="診断結果=Is値")[1]
    assert by_is == [approx(named("EQRES_BUILDING", address=KOTO, is_value=0.5))] != by_era


def test_a_table_formula_that_skips_rows_says_so_in_its_own_cells():
    assert named("EQRES_ASSESS", buildings=TABLE) == "#VALUE!"
    _, (ratio,), (last,) = named("EQRES_ASSESS", buildings=TABLE, columns="pml_ratio", skip_bad_rows=True)
    assert ratio > 0 and last.startswith("INCOMPLETE: 1 of the 2 rows")


def test_a_range_with_a_header_of_two_rows_is_read_whole():
    merged = [
        ["A0", "Is値", None, "再調達価格"],
        [None, "X方向", "Y方向", "（千円）"],
        [200, 0.8, 0.4, 500_000],
    ]
    clean = [["a0", "is_value", "cost_total"], [200, 0.4, 500]]
    assert named("EQRES_ASSESS", buildings=merged, columns="pml") == named(
        "EQRES_ASSESS", buildings=clean, columns="pml"
    )
    merged[2][2] = "#N/A"
    assert named("EQRES_ASSESS", buildings=merged) == "#VALUE!" and "#N/A" in why()


def test_no_formula_can_ask_to_go_online(monkeypatch):
    attempts = []
    monkeypatch.setattr(socket, "getaddrinfo", lambda *given, **_: attempts.append(given) or [])
    monkeypatch.setattr(socket.socket, "connect", lambda *given: attempts.append(given))
    assert not [f.name for f in all_functions().values() if "online" in [a.key for a in f.arguments]]
    with_settings = [*TABLE[:2], [None] * 6, ["setting", "value", *[None] * 4], ["online", True, *[None] * 4]]
    named("EQRES_ASSESS", buildings=with_settings, skip_bad_rows=True)
    assert (
        named("EQRES_ASSESS", buildings=TABLE[:2], constants=[["constant", "value"], ["online", 1]])
        == "#VALUE!"
    )
    assert named("EQRES_ASSESS", buildings=TABLE[:2], columns="located_by")[1] == ["Municipality"]
    assert not attempts
