"""Several scenarios by site, and the losses from observed intensities."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import eqres_xl
from eqres_xl.inputs.observed.readings import parse_reading
from eqres_xl.inputs.observed.reports import read_report
from eqres_xl.spec.errors import Findings, InputError

QUAKES = pd.DataFrame(
    {
        "name": ["P", "Q"],
        "rate": 0.01,
        "lat": [38.3, 35.6],
        "lon": [141.0, 139.7],
        "depth": 20,
        "magnitude": 7,
    }
)
OFFICE = {"structure": "RC", "year": 1985, "cost_total": 1000.0, "daily_loss": 2.0}
ADDRESSES = ["東京都北区", "宮城県仙台市青葉区", "沖縄県那覇市", "岩手県金ケ崎町", "岩手県滝沢市"]
OFFICES = pd.DataFrame({"id": list("ABCDE"), "address": ADDRESSES, **OFFICE})
REPORT = """<?xml version="1.0" encoding="UTF-8"?>{doctype}
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/"><Control><Status>{status}</Status></Control>
<Head><InfoType>{kind}</InfoType></Head><Body><Intensity><Observation>
<Pref><Name>東京都</Name><Area><City><Name>東京北区</Name><Code>1311700</Code><MaxInt>{tokyo}</MaxInt></City></Area></Pref>
<Pref><Name>宮城県</Name><Area><City><Name>仙台青葉区</Name><Code>0410100</Code><MaxInt>6+</MaxInt></City></Area></Pref>
<Pref><Name>岩手県</Name><Area>
<City><Name>金ケ崎町</Name><Code>0338100</Code><Condition>震度５弱以上未入電</Condition></City>
<City><Name>滝沢村</Name><Code>0330500</Code><MaxInt>6-</MaxInt></City>
</Area></Pref></Observation></Intensity></Body></Report>"""


def run(buildings=OFFICES, **options):
    return eqres_xl.run("portfolio", buildings, sources=QUAKES, samples=1000, lang="en", **options)


def report_file(folder, doctype="", status="通常", kind="発表", tokyo="5-"):
    path = folder / "report.xml"
    path.write_text(REPORT.format(doctype=doctype, status=status, kind=kind, tokyo=tokyo), "utf-8")
    return path


@pytest.mark.parametrize(
    ("typed", "ends"),
    [
        ("6弱", (5.5, 6.0)),
        ("震度５強", (5.0, 5.5)),
        ("6+", (6.0, 6.5)),
        ("7", (6.5, 7.0)),
        ("震度4", (3.5, 4.5)),
        ("5", (4.5, 5.5)),
        ("5.7", (5.7, 5.7)),
        ("5.0", (5.0, 5.0)),
    ],
)
def test_a_class_has_its_width_and_a_measurement_none(typed, ends):
    assert parse_reading(typed)[:2] == ends


def test_an_observed_class_is_the_mean_of_assess_across_it_whatever_the_ground():
    pgv = 10 ** ((np.linspace(6.0, 6.5, 201)[1::2] - 2.68) / 1.72)
    assessed = eqres_xl.assess(pd.DataFrame({"scenario_pgv": pgv, **OFFICE}), loss_model="standard")
    pair = pd.DataFrame(
        {"lat": 35.6, "lon": 139.7, "amplification": [1.0, 2.5], "intensity": "6強", **OFFICE}
    )
    found = run(pair).table("site_losses")
    assert found["mean_loss"].tolist() == pytest.approx([assessed["nel"].mean()] * 2, rel=1e-3)
    assert (
        found["mean_loss_low"][0] < assessed["nel"].min() < assessed["nel"].max() < found["mean_loss_high"][0]
    )
    assert found["mean_business_loss"].tolist() == pytest.approx((2 * found["downtime_days"]).tolist())


def test_jmas_report_orders_the_sites_and_leaves_the_unreported_unknown(tmp_path):
    result = run(observed=report_file(tmp_path))
    found = result.table("site_losses")
    assert found["id"].tolist() == list("DBEAC")
    assert found["intensity_source"].tolist() == ["awaited", *["municipality"] * 3, "unknown"]
    assert found["mean_loss"].isna().tolist() == [True, False, False, False, True]
    whole = result.table("scenario").iloc[0]
    assert whole["unknown_count"] == 2
    assert whole["mean_loss_ratio"] == pytest.approx(found["mean_loss"].sum() / 3000)


def test_a_table_gives_what_the_report_gives_and_a_sites_own_intensity_wins(tmp_path):
    table = pd.DataFrame(
        {
            "市区町村": ["東京北区", "仙台市", "3381", "滝沢市", "滝沢市"],
            "震度": ["5弱", "6強", "未入電", "6弱", "4"],
        }
    )
    by_table, by_report = (run(observed=each).table("site_losses") for each in (table, report_file(tmp_path)))
    pd.testing.assert_frame_equal(by_table.drop(columns="scenario"), by_report.drop(columns="scenario"))
    own = run(OFFICES.assign(intensity=["", "4.2", "", "", ""]), observed=table).table("site_losses")
    assert own.set_index("id")["intensity"]["B"] == 4.2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"status": "訓練"}, "drill"),
        ({"kind": "取消"}, "withdraws"),
        ({"tokyo": "9"}, "東京北区.*not a JMA intensity"),
        ({"doctype": '<!DOCTYPE Report [<!ENTITY x SYSTEM "other.txt">]>', "tokyo": "&x;"}, "entity"),
    ],
)
def test_a_report_that_cannot_be_used_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        read_report(report_file(tmp_path, **change), Findings())


def test_a_bad_intensity_or_municipality_is_named():
    with pytest.raises(InputError, match="強い"):
        run(OFFICES.assign(intensity="強い"))
    with pytest.raises(InputError, match="府中市"):
        read_report(pd.DataFrame({"municipality": ["府中市"], "intensity": ["4"]}), Findings())


def test_the_report_of_2011_is_read_whole(shared_data):
    readings = read_report(shared_data / "jma" / "tohoku-2011.xml", Findings()).readings
    # JMA lists 126 at 5 upper and 176 at 5 lower. Iwafune, Nishikata and Hatogaya have merged since.
    counts = Counter(reading.low for reading in readings.values())
    assert [counts[low] for low in (6.5, 6.0, 5.5, 5.0, 4.5)] == [1, 27, 64, 125, 174]


def test_scenarios_together_give_what_each_gives_alone():
    both, alone = run(scenario="P; Q"), run(scenario="Q")
    for key in ("scenario", "scenario_losses", "scenario_counts", "site_losses"):
        table = both.table(key)
        assert table["scenario"].unique().tolist() == ["P", "Q"]
        pd.testing.assert_frame_equal(
            table[table["scenario"] == "Q"].reset_index(drop=True), alone.table(key).reset_index(drop=True)
        )
    assert alone.table("site_losses")["id"].iloc[0] == "A"


def test_a_hypocentre_may_still_be_written_with_semicolons():
    assert len(run(scenario="35.6;139.7;20;5.5").table("scenario")) == 1
