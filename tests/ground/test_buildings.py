"""`--boring` in the jobs for buildings, and the ground job's own outputs."""

import io

import pytest
from pypdf import PdfReader

from eqres_xl import templates
from eqres_xl.jobs import all_jobs
from eqres_xl.reports.save import report_pdf
from eqres_xl.running.runner import run_job
from eqres_xl.tables.grid import Grid
from tests.ground.logs import boring_xml, ground, save, uniform

HERE = {"lat": 35.65, "lon": 139.8}


def run(job, rows, *logs):
    rows = [{"structure": "RC", "year": 1990, "cost_total": 1000} | row for row in rows]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    buildings = Grid([keys, *([row.get(key) for key in keys] for row in rows)])
    boring = [Grid(log) if isinstance(log, list) else log for log in logs]
    return run_job(all_jobs()[job], {"buildings": buildings, "boring": boring}, {})


def buildings(job, rows, *logs):
    return run(job, rows, *logs).table("buildings").records()


def text_of(report, lang="en"):
    pages = PdfReader(io.BytesIO(report_pdf(report, lang))).pages
    return "".join("".join(page.extract_text() for page in pages).split())


@pytest.mark.parametrize("job", ["assess", "portfolio"])
def test_a_log_gives_the_pml_of_its_avs30_beside_the_built_in_ground(job):
    (log,) = ground(uniform()).json()
    (logged,) = buildings(job, [HERE], uniform())
    (typed,), (built_in,) = buildings(job, [HERE | {"avs30": log["avs30"]}]), buildings(job, [HERE])
    assert (logged["ground_source"], logged["amplification"]) == (
        "boring",
        pytest.approx(log["amplification"]),
    )
    assert logged["pml_ratio"] == pytest.approx(typed["pml_ratio"])
    assert logged["amplification_built_in"] == built_in["amplification"] != logged["amplification"]
    assert logged["pl_350"] == log["liquefaction"][2]["pl"]
    assert log["finding"].en in logged["liquefaction"].en


def test_liquefaction_does_not_move_the_pml():
    (wet,), (dry,) = (buildings("assess", [HERE], uniform(water=depth)) for depth in (0.5, 25))
    assert (wet["pl_350"] > 15, dry["pl_350"], wet["pml"]) == (True, 0, dry["pml"])


def test_logs_are_matched_by_id_or_else_by_position(tmp_path):
    save(tmp_path / "1.xml", boring_xml(name="near", seconds=2))
    save(tmp_path / "2.xml", boring_xml(name="far", seconds=50))
    save(tmp_path / "Osaka_1.xml", boring_xml(name="No.1", seconds=30))
    rows = [
        HERE | {"id": "T"},
        {"id": "osaka", "address": "大阪市北区"},
        {"id": "K", "address": "東京都江東区"},
    ]
    report = run("assess", rows, tmp_path)
    results = report.tables[0].records()
    assert [row["boring"] and row["boring"].en for row in results] == ["near", "No.1", ""]
    assert [row["ground_source"] for row in results] == ["boring", "boring", "municipality"]
    assert any("km from where the building" in warning.en for warning in results[1]["warnings"])
    assert any("fit no building, and are not used: far." in warning.en for warning in report.warnings)


def test_of_several_logs_the_worst_gives_the_finding(tmp_path):
    waters = {"dry": (9,), "wet": (1,), "unread": ()}
    paths = [
        save(tmp_path / f"{name}.xml", boring_xml(name=name, water=water)) for name, water in waters.items()
    ]
    (row,) = buildings("assess", [HERE], *paths)
    assert row["liquefaction"].en.startswith("Boring wet, the worst of 2")
    assert row["liquefaction"].en.endswith("unread could not be assessed.")


def test_the_users_own_ground_and_finding_come_first():
    (row,) = buildings("assess", [HERE | {"amplification": 1.1, "液状化": "地盤改良済み"}], uniform())
    assert (row["amplification"], row["liquefaction"], row["pl_350"] > 15) == (1.1, "地盤改良済み", True)
    assert any("AVS30 is not used" in warning.en for warning in row["warnings"])


def test_a_log_with_no_n_values_leaves_the_built_in_ground(tmp_path):
    (row,) = buildings("assess", [HERE], save(tmp_path / "a.xml", boring_xml(blows=())))
    assert (row["ground_source"], "cannot be assessed" in row["liquefaction"].en) == ("mesh", True)


@pytest.mark.parametrize(
    ("job", "relation"), [("assess", "PMLincludesnolossfromliquefaction"), ("portfolio", "foundationcurve")]
)
def test_the_finding_is_in_the_printed_report(job, relation):
    text = text_of(
        run(job, [HERE | {"id": "A"}, HERE | {"id": "B", "liquefaction": "Piled to rock"}], named("A"))
    )
    pl = ground(uniform()).json()[0]["liquefaction"][2]["pl"]
    assert f"veryhighat350gal(PL{pl:.1f})" in text
    assert "Piledtorock" in text
    assert relation in text


def named(name):
    return [("id", *uniform()[0]), *((name, *row) for row in uniform()[1:])]


def test_the_ground_report_prints_the_calculation(tmp_path):
    report = ground(save(tmp_path / "a.xml", boring_xml()))
    text = text_of(report, "ja")
    assert "".join(report.json()[0]["finding"].ja.split()) in text
    assert f"{report.table('depths')['fl_350'][1]:.2f}**" in text
    assert "14*" in text


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_a_template_gives_the_results_of_what_it_was_filled_from(tmp_path, lang):
    for log in (Grid(uniform("50/20")), save(tmp_path / "BED0001.XML", boring_xml())):
        templates.create("ground", tmp_path / "book.xlsx", lang, {"logs": [log]}, {"pga": "300"})
        (filled,), (direct,) = ground(tmp_path / "book.xlsx").json(), ground(log, pga="300").json()
        assert (filled["avs30"], filled["pl_300"]) == (direct["avs30"], direct["pl_300"])


def test_a_filled_template_brings_its_files_and_corrections_to_a_building(tmp_path):
    sources = {
        "logs": [save(tmp_path / "BED0001.XML", boring_xml(water=()))],
        "log_corrections": Grid([("top", "fines"), (2, 3)]),
    }
    templates.create(
        "ground", tmp_path / "site.xlsx", "ja", sources, {"water_depth": 1, "vs_method": "道路橋"}
    )
    report = run("assess", [HERE], tmp_path / "site.xlsx")
    assert report.tables[0]["pl_350"][0] == ground(tmp_path / "site.xlsx").json()[0]["pl_350"] > 0
    assert any("not its settings of: vs_method" in warning.en for warning in report.warnings)
