"""--online, against stand-ins on loopback."""

import json
import math
import ssl
import sys
from datetime import date, timedelta
from itertools import pairwise

import openpyxl
import pytest
from pytest import approx

from eqres_xl.hazard.intensity import pgv_of_intensity
from eqres_xl.inputs.online import client, lookups
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.hazard_results import CLASSES
from eqres_xl.spec.places import REPLIES
from tests.places.services import ARV, LANDFORM, Services, annual_rate, document

TOKYO = {"id": "T", "name": "秘密ビル", "address": "東京都千代田区丸の内1-9-2"}
OSAKA = {"id": "O", "address": "大阪市北区梅田３丁目３－１"}
CURVE = "/jshis/pshm/Y2024/AVR/TTL_MTTL/T30/hzcv.json?meshcode=53394611"
GROUND = "/jshis/sstrct/V4/meshinfo.geojson?meshcode=5339461132"


def said(row):
    return " ".join(warning.en for warning in row["warnings"])


def test_a_row_gets_its_town_ground_landform_and_curve(job, services):
    report = job("assess", [TOKYO, OSAKA], online=True)
    tokyo, osaka = report.json()
    assert (tokyo["lat"], tokyo["lon"], osaka["lat"]) == (35.681, 139.767, 34.701)
    assert (tokyo["located_by"], tokyo["matched_address"]) == ("town", "東京都千代田区丸の内一丁目")
    assert (tokyo["amplification"], tokyo["ground_source"], tokyo["landform"]) == (ARV, "online", LANDFORM)
    assert (tokyo["hazard_source"], tokyo["loss_model"]) == ("jshis", "standard")
    assert tokyo["pgv"] == approx(60 * ARV, rel=1e-5)
    assert "screening" not in said(tokyo)
    cited = {item.key: item.source.en for item in report.assumptions}
    assert date.today().isoformat() in cited["hazard:jshis"] and "sources:japan" not in cited


def test_no_more_is_sent_than_a_municipality_and_mesh_codes(job, services):
    job("assess", [TOKYO, TOKYO | {"id": "twin"}], online=True)
    assert services.calls == ["/towns/東京都/千代田区.json", GROUND, CURVE]
    names = {
        line.partition(":")[0] for _, _, headers in services.seen for line in headers.split("\n") if line
    }
    assert names == {"Host", "User-Agent", "Accept", "Accept-Encoding", "Connection"}


def test_nothing_is_asked_without_the_flag_or_by_a_workbooks_setting(job, services, tmp_path):
    job("assess", [TOKYO])
    book = openpyxl.Workbook()
    for row in (["address"], [TOKYO["address"]]):
        book.active.append(row)
    settings = book.create_sheet("Settings")
    for row in (["setting", "value"], ["online", "yes"]):
        settings.append(row)
    book.save(tmp_path / "received.xlsx")
    report = job("hazard", tmp_path / "received.xlsx")
    assert any("cannot allow a connection" in warning.en for warning in report.warnings)
    assert services.calls == []


def test_an_administrator_can_forbid_connections(job, services, monkeypatch):
    monkeypatch.setenv("EQRES_OFFLINE", "1")
    with pytest.raises(InputError, match="EQRES_OFFLINE"):
        job("assess", [TOKYO], online=True)
    assert services.calls == []


def test_what_the_user_gave_stands(job, services):
    given = {"lat": 35.681, "lon": 139.767, "amplification": 2.0}
    (row,) = job("assess", [given], online=True).json()
    assert (row["amplification"], row["ground_source"], row["landform"]) == (2.0, "given", LANDFORM)
    (row,) = job("assess", [TOKYO], online=True, ground="none").json()
    assert (row["amplification"], row["hazard_source"]) == (1.0, "jshis")
    (row,) = job("assess", [TOKYO | {"a0": 200}], online=True).json()
    assert (row["amplification"], row["hazard_source"]) == (ARV, "aij")


@pytest.mark.parametrize("name", ["hazard", "portfolio", "bcp"])
def test_the_other_jobs_take_towns_and_ground(job, services, name):
    options = {"primary": "千代田区丸の内2丁目", "intensity": "6-"} if name == "bcp" else {}
    report = job(name, [TOKYO], online=True, **options)
    rows = report.table("buildings" if name == "portfolio" else "sites")
    assert (rows["located_by"][0], rows["ground_source"][0]) == ("town", "online")
    assert len(report.table("replies")) >= 2
    if name == "bcp":
        assert (report.table("primary")["lat"][0], report.table("primary")["amplification"][0]) == (
            35.679,
            ARV,
        )


def test_a_new_ward_of_hamamatsu_is_found_in_the_old_wards_lists(job, services):
    (row,) = job("assess", [{"address": "浜松市中央区元城町103-2"}], online=True).json()
    assert (row["located_by"], row["lat"]) == ("town", 34.711)


def test_the_cache_spares_a_second_call_until_it_is_old_or_damaged(job, services, tmp_path):
    first = job("assess", [TOKYO], online=True).json()
    assert job("assess", [TOKYO], online=True).json()[0]["pml"] == first[0]["pml"]
    assert len(services.calls) == 3
    old, damaged, _ = (tmp_path / "cache" / "online").iterdir()
    entry = json.loads(old.read_bytes()) | {"fetched": (date.today() - timedelta(days=200)).isoformat()}
    old.write_text(json.dumps(entry), encoding="ascii")
    damaged.write_bytes(b'{"fetched"')
    assert job("assess", [TOKYO], online=True).json()[0]["pml"] == first[0]["pml"]
    assert len(services.calls) == 5


def test_a_cache_that_cannot_be_written_does_no_harm(job, services, tmp_path):
    (tmp_path / "cache").write_bytes(b"")
    assert job("assess", [TOKYO], online=True).json()[0]["hazard_source"] == "jshis"


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_a_results_workbook_repeats_the_run_offline(eqres, write, services, tmp_path, monkeypatch, lang):
    unlisted = {"id": "U", "address": "千代田区無名町1"}
    rows = [row | {"structure": "RC", "year": 1990} for row in (TOKYO, OSAKA, unlisted)]
    path, results = write(rows), tmp_path / "results.xlsx"
    assert eqres("assess", path, "--online", "--out", results, "--lang", lang)[0] == 0
    online = eqres("assess", path, "--online", "--json")[1]
    calls = len(services.calls)
    monkeypatch.setattr(client, "cache_folder", lambda: tmp_path / "another")
    assert eqres("assess", path, "--replies", results, "--json")[1] == online
    assert len(services.calls) == calls

    longer = write([*rows, rows[0] | {"id": "N", "address": "千代田区丸の内2-1"}], "longer.csv")
    added = json.loads(eqres("assess", longer, "--replies", results, "--json")[1])[-1]
    assert added["located_by"] == "municipality" and "stored replies lack the town" in " ".join(
        added["warnings"]
    )


def test_replies_in_the_input_workbook_keep_their_date_and_an_altered_one_is_refused(job, services, tmp_path):
    stored = job("hazard", [TOKYO], online=True).table("replies").records()
    book, path = openpyxl.Workbook(), tmp_path / "own.xlsx"
    for row in (["address"], [TOKYO["address"]]):
        book.active.append(row)
    sheet = book.create_sheet(REPLIES.title.ja)
    sheet.append([field.label.ja for field in REPLIES.fields])
    for reply in stored:  # as Excel would convert them
        key = int(reply["lookup_key"]) if reply["lookup_key"].isdigit() else reply["lookup_key"]
        sheet.append([reply["lookup"], key, date(2025, 4, 1), reply["reply"]])
    book.save(path)
    services.calls.clear()
    report = job("hazard", path)
    assert report.json()[0]["amplification"] == ARV and not services.calls
    assert any("Fetched 2025-04-01" in item.source.en for item in report.assumptions)
    sheet["D3"] = sheet["D3"].value.replace(str(ARV), "-1")
    book.save(path)
    with pytest.raises(InputError, match=r"row 3, column D.*altered"):
        job("hazard", path)


def spoilt(path, change):
    reply = document(path)
    change(reply)
    return reply


@pytest.mark.parametrize(
    ("part", "answer", "lacks", "reason"),
    [
        ("千代田区", 403, "the town", "HTTP 403"),
        ("千代田区", {"town": "?"}, "the town", "not be understood"),
        ("千代田区", [{"town": "丸の内", "lat": 139.7, "lng": 35.6}], "the town", "not be understood"),
        (GROUND, 503, "250 m ground", "HTTP 503"),
        (GROUND, "silence", "250 m ground", "in time"),
        (GROUND, {"status": "Success", "features": []}, "250 m ground", "not be understood"),
        (
            GROUND,
            spoilt(GROUND, lambda r: r["features"][0]["properties"].update(ARV="NaN")),
            "ground",
            "understood",
        ),
        (CURVE, 400, "hazard curve", "HTTP 400"),
        (CURVE, 407, "hazard curve", "sign-in"),
        (CURVE, b"<html>Please sign in</html>", "hazard curve", "not be understood"),
        (CURVE, b"\xff\xfe\x00", "hazard curve", "not be understood"),
        (CURVE, spoilt(CURVE, lambda r: r["prob"]["value"].reverse()), "hazard curve", "not be understood"),
        (CURVE, spoilt(CURVE, lambda r: r["prob"]["value"].pop()), "hazard curve", "not be understood"),
        (CURVE, spoilt(CURVE, lambda r: r.update(status="Error")), "hazard curve", "not be understood"),
    ],
)
def test_a_failure_names_the_row_and_what_it_lacks(job, services, monkeypatch, part, answer, lacks, reason):
    monkeypatch.setattr(client, "TIME_OUT", 0.5 if answer == "silence" else 20)
    services.answers[part] = [answer]
    with pytest.raises(InputError) as raised:
        job("assess", [OSAKA, TOKYO], online=True)
    (problem,) = raised.value.problems
    assert problem.place.row == 3 and lacks in problem.message.en and reason in problem.message.en
    services.answers.clear()
    assert job("assess", [OSAKA, TOKYO], online=True).json()[1]["pgv"] == approx(60 * ARV, rel=1e-5)


def test_rows_whose_look_up_failed_can_be_skipped(job, services):
    services.answers[CURVE] = [500]
    report = job("assess", [OSAKA, TOKYO], online=True, skip_bad_rows=True)
    assert list(report.tables[0]["id"]) == ["O"]


WATER = spoilt(GROUND, lambda r: r["features"][0]["properties"].update(AVS="0.0", ARV="-", JNAME="河道"))


@pytest.mark.parametrize(
    ("part", "answer", "key", "value", "warning"),
    [
        ("千代田区", 404, "located_by", "municipality", "stands at its municipality"),
        (GROUND, 404, "ground_source", "mesh", "J-SHIS has no ground"),
        (GROUND, WATER, "ground_source", "mesh", "J-SHIS has no ground"),
        (CURVE, 404, "hazard_source", "japan", "J-SHIS has no hazard curve"),
    ],
)
def test_where_a_service_has_nothing_the_row_says_what_stands_in(
    job, services, part, answer, key, value, warning
):
    services.answers[part] = [answer]
    osaka, tokyo = job("assess", [OSAKA, TOKYO], online=True).json()
    assert tokyo[key] == value != osaka[key]
    assert warning in said(tokyo) and warning not in said(osaka)
    assert osaka["pgv"] == approx(60 * ARV, rel=1e-5) and math.isfinite(tokyo["pml"])


def test_calls_are_paced_and_retried_after_longer_and_longer_waits(job, services, monkeypatch):
    monkeypatch.setattr(client, "PACE", 0.05)
    monkeypatch.setattr(client, "BACK_OFF", (0.1, 0.2, 0.3))
    services.answers[CURVE] = [403, 503, None]
    assert job("assess", [TOKYO], online=True).json()[0]["hazard_source"] == "jshis"
    gaps = [later[0] - earlier[0] for earlier, later in pairwise(services.seen)]
    assert all(gap >= 0.65 * least for gap, least in zip(gaps, (0.05, 0.05, 0.1, 0.2), strict=True))


def test_a_host_that_keeps_refusing_is_left_alone(job, services):
    services.answers["/jshis"] = [403]
    with pytest.raises(InputError) as raised:
        job("assess", [{"lat": 35.7 + step / 50, "lon": 139.6} for step in range(20)], online=True)
    assert [len(problem.rows) for problem in raised.value.problems] == [20, 20]
    assert len(services.calls) == 2 * 4


def test_too_many_look_ups_are_refused_before_the_first(job, services, monkeypatch):
    monkeypatch.setattr(lookups, "MAX_LOOKUPS", 2)
    with pytest.raises(InputError, match="3 look-ups"):
        job("hazard", [{"lat": 35.7 + step / 50, "lon": 139.6} for step in range(3)], online=True)
    assert services.calls == []


def test_the_proxy_carries_the_calls(job, services, monkeypatch):
    with Services() as proxy:
        monkeypatch.delenv("no_proxy")
        monkeypatch.setenv("http_proxy", proxy.url)
        assert job("assess", [TOKYO], online=True).json()[0]["hazard_source"] == "jshis"
    assert services.calls == [] and [url.startswith(services.url) for _, url, _ in proxy.seen] == [True] * 3


def test_a_certificate_counts_only_if_the_system_trusts_it(job, services, monkeypatch, tmp_path):
    import trustme

    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with Services(tls) as secure:
        secure.use(monkeypatch)
        with pytest.raises(InputError, match="certificate is not trusted"):
            job("assess", [TOKYO], online=True)
        assert secure.calls == []
        if sys.platform == "linux":  # where a test can add to the system's authorities
            authority.cert_pem.write_to_path(tmp_path / "authority.pem")
            monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
            assert job("assess", [TOKYO], online=True).json()[0]["hazard_source"] == "jshis"


def test_hazard_gives_jshis_own_figures_beside_the_models(job, services):
    report = job("hazard", [TOKYO], online=True, return_periods="475")
    (row,) = report.table("jshis").records()
    motion, *chances = list(row.values())[2:]
    assert motion == approx(60 * ARV, rel=1e-5)
    motions = pgv_of_intensity(list(CLASSES), Constants())
    assert chances[2:] == approx([-math.expm1(-30 * annual_rate(pgv / ARV)) for pgv in motions[2:]], rel=1e-4)
