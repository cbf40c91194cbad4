"""What the blanks of an old workbook stand for, when it is run and when it is remade."""

import json

import pytest

from eqres_xl import templates
from eqres_xl.jobs import all_jobs
from eqres_xl.running import migration
from eqres_xl.running.runner import make_request, run_job
from eqres_xl.tables.grid import Book, Grid
from tests.release.saved import FOLDER

HEADER = ["lat", "lon", "a0", "structure", "year", "cost_structure", "cost_total", "finish_median"]
ROWS = [
    [35.68, 139.77, None, "RC", 1990, 100, None, None],
    [35.68, 139.77, None, "RC", 1990, 100, None, 90],
    [None, None, 200, "RC", 1990, 100, None, None],
    [None, None, 200, "RC", 1990, None, 100, None],
    [None, None, 200, "W", 1990, 100, None, None],
]
SAVED_WITH = {
    1: ["eqres", "eqres", "eqres", "graded", "graded"],
    2: ["graded", "eqres", "eqres", "graded", "graded"],
}


def book(version, rows=ROWS, kind="buildings"):
    return Book([Grid([HEADER, *rows], sheet="buildings")], kind=kind, format_version=version)


def assess(source, **options):
    return run_job(all_jobs()["assess"], {"buildings": source}, options)


def column(report, key):
    return list(report.tables[0][key])


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_workbook_keeps_its_loss_models_and_says_how_to_move_on(version):
    kept, moved = assess(book(version)), assess(book(version), loss_model="standard")
    assert column(kept, "loss_model") == SAVED_WITH[version]
    assert set(column(moved, "loss_model")) == {"standard"}
    assert migration.LOSS_MODEL_KEPT in kept.warnings
    assert migration.LOSS_MODEL_KEPT not in moved.warnings


@pytest.mark.parametrize("version", [1, 2])
def test_only_what_has_changed_for_a_workbook_is_noted(version):
    assert migration.JAPAN_CORRECTED in assess(book(version)).warnings
    as_in_the_paper = assess(book(version, ROWS[2:3]))
    assert not {migration.JAPAN_CORRECTED, migration.LOSS_MODEL_KEPT} & set(as_in_the_paper.warnings)


@pytest.mark.parametrize("version", [1, 2, None])
def test_a_template_made_from_a_table_names_its_models_and_gives_its_results(version, tmp_path):
    old, warnings = book(version), []
    (path,) = templates.create(
        "buildings", tmp_path / "new.xlsx", "ja", {"buildings": old}, warnings=warnings
    )
    before, after = assess(old), assess(path)
    assert column(after, "loss_model") == column(before, "loss_model")
    assert column(after, "pml_ratio") == pytest.approx(column(before, "pml_ratio"))
    request = make_request(all_jobs()["assess"], {"buildings": path}, {})
    assert request.options["loss_model"] == ("graded" if version else "standard")
    noted = [note in warnings for note in (migration.LOSS_MODEL_KEPT, migration.JAPAN_CORRECTED)]
    assert noted == [bool(version)] * 2
    assert (migration.GROUND_KEPT in warnings) == (version == 1)


@pytest.mark.parametrize("kind", ["buildings", "portfolio", "bcp"])
def test_a_blank_template_names_the_standard_model(kind, tmp_path):
    (path,) = templates.create(kind, tmp_path / "t.xlsx", "en")
    job = templates.job_of(kind)
    options = {key: value for key, value in job.example.items() if key != "loss_model"}
    assert make_request(job, {job.inputs[0].key: path}, options).options["loss_model"] == "standard"


def test_format_1_keeps_poisson_chances_and_says_how_to_correct_them(eqres):
    path = FOLDER / "format-1" / "hazard-en.xlsx"
    kept, corrected = (
        json.loads(eqres("hazard", path, "--json", *flags)[1])[0]
        for flags in ((), ("--set", "renewal_chances=1"))
    )
    assert sum("renewal_chances" in warning for warning in kept["warnings"]) == 1
    assert not any("renewal_chances" in warning for warning in corrected["warnings"])
    assert kept["probability"] != corrected["probability"]


def test_format_1_keeps_a_point_for_its_scenario_and_warns():
    def scenario(version):
        row = [34.69, 135.19, None, "RC", 1990, 100, None, None]
        sources = {"buildings": book(version, [row], "portfolio")}
        report = run_job(all_jobs()["portfolio"], sources, {"scenario": "34.6,135.04,16,6.9"})
        finite_from = next(item for item in report.assumptions if item.key == "scenario_finite_from")
        warned = any("scenario_finite_from" in warning.en for warning in report.warnings)
        has_plane = any(item.key == "scenario:scaling" for item in report.assumptions)
        return finite_from.value, warned, has_plane

    assert (scenario(1), scenario(2)) == ((11, True, False), (6, False, True))
