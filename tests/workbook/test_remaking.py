"""What a workbook made from other files keeps, so that its formulas and the engine give their numbers."""

import json
import sys

import openpyxl
import pytest

from eqres_xl import templates
from eqres_xl.jobs.assess import JOB
from eqres_xl.running.migration import GROUND_KEPT
from eqres_xl.running.runner import run_job
from eqres_xl.spec.places import REPLIES
from eqres_xl.spec.workbooks import FORMAT_VERSION
from eqres_xl.tables.files import open_source
from eqres_xl.workbook import packing, write_workbooks
from tests.places.services import ARV, LANDFORM, services  # noqa: F401
from tests.release.saved import FOLDER, numbers
from tests.support import convert
from tests.workbook import cases
from tests.workbook.bad_inputs import PLACED
from tests.workbook.forms import save_with, stored

pytestmark = pytest.mark.slow  # each builds and calculates a workbook
RESULTS = ("pgv", "nel_ratio", "pml_ratio", "ael_ratio")


def table(folder, text, name="in.csv"):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def made(folder, sources, options=None):
    """The workbook's values, once they and its reading back are seen to give the sources' results."""
    (path,) = write_workbooks(folder / "out.xlsx", "ja", sources, options)
    cells = stored(path)
    engine = cases.assess(sources, options)
    back = cases.assess({"buildings": path})
    assert cells["loss_model"] == back["loss_model"] == engine["loss_model"]
    for key in RESULTS:
        assert back[key] == pytest.approx(engine[key], rel=1e-9), key
        assert cells[f"out_{key}"] == pytest.approx(engine[key], rel=1e-3), key
    assert set(cells["out_warnings"].splitlines()) == {warning.ja for warning in back["warnings"]}
    return cells


@pytest.mark.parametrize(("version", "lang"), [(1, "en"), (2, "ja")])
def test_a_saved_workbook_is_remade_with_its_model_and_numbers(
    eqres, soffice, monkeypatch, tmp_path, version, lang
):
    old = FOLDER / f"format-{version}" / f"building-{lang}.xlsx"
    path = tmp_path / "new.xlsx"
    monkeypatch.setitem(sys.modules, "formualizer", None)  # no stored values, so LibreOffice finds its own
    status, _, stderr = eqres("new", path, "--from", old)
    convert(soffice, [path], tmp_path / "calculated", "xlsx")
    before = stored(old)
    after = stored(tmp_path / "calculated" / path.name)
    assert (status, open_source(path).format_version) == (0, FORMAT_VERSION)
    assert (GROUND_KEPT.en in " ".join(stderr.split())) == (version == 1)
    shown = {name: value for name, value in before.items() if name[:4] == "out_" and isinstance(value, float)}
    assert len(shown) > 20
    assert {name: after[name] for name in shown} == pytest.approx(shown, rel=2e-4)
    back = cases.assess({"buildings": path})
    assert after["loss_model"] == back["loss_model"] == before.get("loss_model", "eqres")
    assert back["pml"] == pytest.approx(before["out_pml"])


@pytest.mark.parametrize("kind", ["buildings", "hazard"])
def test_a_format_1_template_keeps_its_results(eqres, tmp_path, kind):
    old = FOLDER / "format-1" / f"{kind}-ja.xlsx"
    new = tmp_path / "new.xlsx"
    job = templates.job_of(kind)
    status, _, stderr = eqres("new", new, "--kind", kind, "--from", old, "--lang", "en")
    assert (status, "To move on" in " ".join(stderr.split())) == (0, True)
    assert ("renewal_chances" in stderr) == (kind == "hazard")
    before, after = (numbers(json.loads(eqres(job.name, path, "--json")[1])) for path in (old, new))
    assert after == pytest.approx(before) and len(before) > 10


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("address,structure,year\n〒231-0001 横浜市中区新港1,S,2015", {}, ("municipality", "municipality")),
        ("lat,lon,structure,year,ownership,cost_total\n37.39,136.9,W,1975,50%,30", {}, ("given", "mesh")),
        ("address,a0,is_value,cost_structure\n千代田区,200,0.5,100", {}, ("municipality", "municipality")),
        (
            "address,is_value,cost_structure,cost_finish\n千代田区,0.5,100,80",
            {"loss_model": "eqres", "ground": "none"},
            ("municipality", "none"),
        ),
    ],
)
def test_a_place_that_formulas_cannot_find_is_kept(tmp_path, text, options, expected):
    cells = made(tmp_path, {"buildings": table(tmp_path, text)}, options)
    assert (cells["located_by"], cells["ground_source"]) == expected


def test_the_drop_downs_stay_as_they_were_chosen(form, tmp_path):
    entries = PLACED | {"in_address": "丸の内1-1", "in_structure": "RC", "in_year": 1990}
    cells = made(tmp_path, {"buildings": form("blank", "ja").fill(tmp_path / "in.xlsx", entries)})
    assert [cells[f"in_{key}"] for key in ("municipality", "address")] == ["千代田区", "丸の内1-1"]
    assert cells["at_saved_place"] and not cells["by_stored_curve"]


def test_a_jshis_file_takes_the_standard_model_and_ranges_stay_ranges(tmp_path):
    sources = {
        "buildings": table(tmp_path, "is_value,amplification,cost_structure,cost_finish\n0.5,1.4,100,80"),
        "hazard": table(tmp_path, "# BV, TTL_MTTL\n0,1\n10,0.9\n40,0.3\n100,0.01\n", "P-T30-1.csv"),
    }
    assert made(tmp_path, sources)["loss_model"] == "standard"
    sources = {
        "buildings": table(tmp_path, "a0,amplification,structure_curve\n200,2,C"),
        "curves": table(tmp_path, "curve,median,log_std,loss_low,loss_high\nC,90,0.5,0.1,0.7", "curves.csv"),
    }
    cells = made(tmp_path, sources)
    assert (cells["in_curves_loss_low"], cells["in_curves_loss_high"]) == (0.1, 0.7)


def test_the_warnings_of_a_hazard_and_of_curves_outlive_remaking_until_they_are_cleared(tmp_path):
    sources = {
        "buildings": table(tmp_path, "structure_curve,cost_total\nC,100"),
        "hazard": table(tmp_path, "return_period,pgv,warnings\n100,30,=暫定値 {x}\n475,60,", "hazard.csv"),
        "curves": table(
            tmp_path, "curve,median,log_std,loss_ratio,warnings\nC,90,0.5,0.7,Draft", "curves.csv"
        ),
    }

    def carried(warnings):
        return [line.partition("warning: ")[2] for line in warnings if "comes with" in line]

    (first,) = write_workbooks(tmp_path / "first.xlsx", "en", sources)
    (second,) = write_workbooks(tmp_path / "second.xlsx", "en", {"buildings": first})
    cells = stored(second)
    assert carried(cells["out_warnings"].splitlines()) == ["=暫定値 {x}", "Draft"]
    assert cells["hazard_origin"] == "hazard.csv"
    save_with(second, {"carried_hazard": None}, tmp_path / "cleared.xlsx")
    for path, expected in ((second, {"=暫定値 {x}", "Draft"}), (tmp_path / "cleared.xlsx", {"Draft"})):
        report = run_job(JOB, {"buildings": path}, {})
        assert set(carried(warning.en for warning in report.warnings)) == expected


def test_online_replies_repeat_offline_and_name_no_other_building(services, tmp_path):  # noqa: F811
    text = "id,address,is_value\nT,東京都千代田区丸の内1-9-2,0.6\nO,大阪市北区梅田３丁目３－１,0.6"
    path, _ = write_workbooks(tmp_path / "out", "en", {"buildings": table(tmp_path, text)}, {"online": True})
    calls = len(services.calls)
    cells = stored(path)
    back = cases.assess({"buildings": path})
    assert len(services.calls) == calls
    for key, value in (("hazard_source", "jshis"), ("located_by", "town"), ("landform", LANDFORM)):
        assert cells[key] == back[key] == value
    assert cells["use_amplification"] == back["amplification"] == ARV
    assert cells["out_pml_ratio"] == pytest.approx(back["pml_ratio"], rel=1e-6)
    replies = next(sheet for sheet in open_source(path).sheets if sheet.sheet == REPLIES.title.en)
    assert len(replies.rows) == 4 + 3 and "大阪" not in str(replies.rows)


def test_the_blank_is_about_a_megabyte_and_shows_only_an_owners_facts(tmp_path):
    (path,) = templates.create("building", tmp_path / "blank.xlsx", "ja")
    assert path.stat().st_size < 1_150_000
    sheet = openpyxl.load_workbook(path)["入力"]
    shown = [row[0].value for row in sheet.rows if not sheet.row_dimensions[row[0].row].hidden]
    assert {"都道府県", "市区町村", "構造種別", "建築年", "Is値", "再調達価格"} <= set(shown)
    assert len(shown) < 25


def test_without_formualizer_a_workbook_is_calculated_on_opening(soffice, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "formualizer", None)
    assert not packing.can_store_values()
    sources = {"buildings": table(tmp_path, "address,structure,year,cost_total\n千代田区,S,2015,900")}
    (path,) = write_workbooks(tmp_path / "out.xlsx", "en", sources)
    assert not isinstance(stored(path)["out_pml"], float)
    convert(soffice, [path], tmp_path / "calculated", "xlsx")
    expected = pytest.approx(cases.assess(sources)["pml"], rel=1e-6)
    assert stored(tmp_path / "calculated" / "out.xlsx")["out_pml"] == expected
    assert cases.assess({"buildings": path})["pml"] == expected
