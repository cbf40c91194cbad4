"""A workbook whose named cells a script has set with openpyxl, which leaves the formulas no values."""

import pytest

from eqres_xl import templates
from tests.support import convert
from tests.workbook import cases
from tests.workbook.bad_inputs import SOUND
from tests.workbook.forms import save_with, stored

# Each edit of the example on the Japan model, with the hazard that then applies.
EDITS = {
    "stronger": ({"in_is_value": 0.7, "in_pml_method": "exact"}, "japan"),
    "by-a0": ({"in_a0": 200}, "aij"),
    "own-curve": ({"in_hazard_rate": 9.0}, "table"),
    "moved": ({"in_lat": 36.2, "in_lon": 139.77, "in_amplification": 1.2}, "japan"),
}


@pytest.fixture(scope="module")
def folder(written, soffice, tmp_path_factory):
    """The edited files, and under `calculated` the same as LibreOffice then saves them."""
    folder = tmp_path_factory.mktemp("scripts")
    for name, (entries, _) in EDITS.items():
        save_with(written["retrofit"], entries, folder / f"{name}.xlsx")
    (blank,) = templates.create("building", tmp_path_factory.mktemp("blank") / "blank.xlsx", "en")
    paper = SOUND | {"in_loss_model": "eqres", "in_cost_finish": 144, "in_cost_other": 17}
    save_with(blank, paper, folder / "paper.xlsx")
    convert(soffice, list(folder.iterdir()), folder / "calculated", "xlsx")
    return folder


def test_the_blank_gives_the_published_values(folder):
    cells = stored(folder / "calculated" / "paper.xlsx")
    back = cases.assess({"buildings": folder / "paper.xlsx"})
    for key, value in (("nel", 16.243), ("pml", 46.056), ("ael", 0.1965)):
        assert [cells[f"out_{key}"], back[key]] == pytest.approx([value, value], rel=3e-4)


@pytest.mark.parametrize("name", ["stronger", "by-a0", "own-curve"])
def test_formulas_and_engine_take_an_edit_alike(folder, name):
    cells = stored(folder / "calculated" / f"{name}.xlsx")
    back = cases.assess({"buildings": folder / f"{name}.xlsx"})
    assert cells["hazard_source"] == back["hazard_source"] == EDITS[name][1]
    assert set(cells["out_warnings"].splitlines()) == {warning("ja") for warning in back["warnings"]}
    for key in ("nel", "pml", "ael"):
        assert cells[f"out_{key}"] == pytest.approx(back[key], rel=1e-3)


def test_the_model_curve_does_not_serve_another_place(folder):
    cells = stored(folder / "calculated" / "moved.xlsx")
    assert (cells["out_pml"], "数式では求められません" in cells["first_problem"]) == ("入力を確認", True)
    there = {"in_lat": 36.2, "in_lon": 139.77, "in_amplification": 1.2, "in_a0": None}
    expected = cases.assess(*cases.as_job(SOUND | there))["pgv"]
    for path in (folder / "moved.xlsx", folder / "calculated" / "moved.xlsx"):
        assert cases.assess({"buildings": path})["pgv"] == pytest.approx(expected, rel=1e-9)


@pytest.mark.slow
def test_the_models_own_constants_and_the_files_warnings_are_kept(tmp_path):
    table = tmp_path / "in.csv"
    warnings = []
    table.write_text("lat,lon,is_value,cost_structure,amplificaton\n34.7,135.5,0.5,100,2\n", "utf-8")
    changed = {"japan_max_distance": 60}
    sources = {"buildings": table}
    (path,) = templates.create(
        "building", tmp_path / "out.xlsx", "en", sources, overrides=changed, warnings=warnings
    )
    assert any("amplificaton" in warning.en for warning in warnings)
    back = cases.assess({"buildings": path})["pgv"]
    assert back == pytest.approx(stored(path)["out_pgv"], rel=1e-9)
    assert back < 0.95 * cases.assess(sources)["pgv"]
