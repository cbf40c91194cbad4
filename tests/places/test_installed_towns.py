"""The town list that is installed once, by command or by button."""

import json
import sys

import pytest
from eqres_xl.udfs.protocol import records, reply
from eqres_xl.udfs.ribbon.press import press

from eqres_xl import folders
from eqres_xl.running.runner import make_request
from eqres_xl.templates import job_of
from eqres_xl.workbook.from_tables import read_contents
from tests.support import ROOT

LIST = (
    "都道府県名,市区町村名,大字町丁目名,緯度,経度\n"
    "東京都,千代田区,丸の内一丁目,35.681,139.767\n"
    "大阪府,大阪市北区,梅田三丁目,34.701,135.493\n"
)
ROWS = [{"address": "東京都千代田区丸の内1-9-2"}, {"address": "東京都港区"}]


@pytest.fixture(autouse=True)
def own_list(monkeypatch, tmp_path):
    """Where this test's user keeps the list."""
    for name in ("XDG_DATA_HOME", "LOCALAPPDATA", "HOME"):
        monkeypatch.setenv(name, str(tmp_path / "user"))
    monkeypatch.delenv("EQRES_TOWNS")
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    return folders.own_town_list()


@pytest.fixture
def downloaded(tmp_path):
    (tmp_path / "latest.csv").write_text(LIST, encoding="utf-8")
    return tmp_path / "latest.csv"


def placed(job, **given):
    return list(job("assess", ROWS, **given).tables[0]["located_by"])


def test_it_places_addresses_as_the_named_file_does_until_it_is_removed(eqres, job, downloaded):
    named = job("assess", ROWS, towns=downloaded).tables[0]
    assert placed(job) == ["municipality", "municipality"]
    status, out, _ = eqres("towns", "install", downloaded)
    assert (status, "2 towns in 2 municipalities" in out) == (0, True)
    downloaded.unlink()
    report = job("assess", ROWS)
    for key in ("located_by", "lat", "amplification", "pml_ratio"):
        assert list(report.tables[0][key]) == list(named[key])
    assert placed(job) == ["town", "municipality"]
    assert "positions:towns" in [item.key for item in report.assumptions]
    assert not any("town list" in warning.en for warning in report.tables[0]["warnings"][1])
    assert placed(job, towns="none") == ["municipality", "municipality"]
    assert eqres("towns", "remove")[0] == 0
    assert placed(job) == ["municipality", "municipality"]


def test_a_building_workbook_holds_the_town(eqres, write, downloaded):
    eqres("towns", "install", downloaded)
    table = write([ROWS[0] | {"structure": "RC", "year": 1990}])
    (content,) = read_contents(make_request(job_of("assess"), {"buildings": table}, {}))
    assert (content.place.located_by, content.place.lat) == ("town", 35.681)


def test_the_download_needs_asking_for_and_a_failed_one_keeps_the_list(eqres, job, services, monkeypatch):
    services.answers["latest.csv"] = [LIST.encode(), 503, b"<html>Sign in</html>"]
    assert eqres("towns", "status")[0] == 0
    assert services.calls == []
    assert eqres("towns", "install")[0] == 0
    for cause in ("HTTP 503", "not a town list"):
        status, _, error = eqres("towns", "install")
        assert (status, cause in error) == (2, True)
    monkeypatch.setenv("EQRES_OFFLINE", "1")
    assert "EQRES_OFFLINE" in eqres("towns", "install")[2]
    assert placed(job) == ["town", "municipality"]
    assert services.calls == ["/towns/latest.csv"] * 3


def test_the_button_asks_before_it_connects(job, services):
    services.answers["latest.csv"] = [LIST.encode()]
    ((word, question, agreed),) = records(press(reply([("press", "towns", "en", "", "")]), []))
    assert (word, services.url in question, services.calls) == ("confirm", True, [])
    ((word, _),) = records(press(reply([("press", "towns", "ja", "", agreed)]), []))
    assert (word, placed(job)) == ("say", ["town", "municipality"])


def test_a_damaged_list_is_named_and_can_be_removed(eqres, write, own_list):
    own_list.parent.mkdir(parents=True)
    own_list.write_bytes(b"PK\x03\x04 cut short")
    table = write([ROWS[0] | {"structure": "RC", "year": 1990}])
    status, _, error = eqres("assess", table)
    assert (status, "eqres towns remove" in error) == (2, True)
    eqres("towns", "remove")
    assert json.loads(eqres("assess", table, "--json")[1])[0]["located_by"] == "municipality"


def test_the_installers_list_is_found_beside_its_python(eqres, job, downloaded, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    import runtime

    eqres("towns", "install", downloaded, "--out", tmp_path / "prepared.zip")
    assert placed(job) == ["municipality", "municipality"]
    with pytest.raises(runtime.BuildError, match="no prepared town list"):
        runtime.add_town_list(downloaded, tmp_path)
    runtime.add_town_list(tmp_path / "prepared.zip", tmp_path)
    assert placed(job) == ["town", "municipality"]
