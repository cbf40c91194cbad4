"""Every job's template: what is typed or filled into it comes back as the same results."""

import json

import openpyxl
import pytest

from eqres_xl import templates
from eqres_xl.jobs import all_jobs
from eqres_xl.running.runner import make_request
from eqres_xl.spec.errors import Findings
from eqres_xl.tables.reader import has_table, read_table
from eqres_xl.templates.filling import example_sources

JOBS = pytest.mark.parametrize("job", all_jobs().values(), ids=all_jobs())
LANGS = pytest.mark.parametrize("lang", ["ja", "en"])
BUILDINGS = """ID,名称,A0,構造,建築年,ピロティ,躯体（千円）
007,=本社,200,鉄骨造,昭和50年,,300000
8,倉庫,150,RC,,0.8,9000
"""


def results(eqres, *words):
    status, out, err = eqres(*words, "--json", "--lang", "en")
    assert status == 0, err
    return json.loads(out)


def write(path, text):
    path.write_text(text, "utf-8")
    return path


@JOBS
@LANGS
def test_every_sample_comes_back_from_a_template(job, lang, tmp_path):
    path = tmp_path / "t.xlsx"
    samples = {
        i.key: write(tmp_path / f"{i.key}.csv", i.example) for i in job.inputs if i.example and i.table
    }
    defaults = {o.key: o.default for o in job.options if o.default is not None}
    constants = {constant.key: constant.value for constant in job.constants}
    templates.create(job.template, path, lang, samples, defaults | dict(job.example), overrides=constants)

    request = make_request(job, {job.inputs[0].key: path}, {})
    named = {key: value for key, value in request.options.items() if key == "loss_model"}
    assert request.options == make_request(job, samples, {**job.example, **named}).options
    assert request.constants.overrides == pytest.approx(constants)
    assert request.sources.keys() == samples.keys()
    for item in (item for item in job.inputs if item.key in samples):
        typed, read = (
            read_table(source, item.table, request.findings) for source in (samples[item.key], path)
        )
        assert read.columns.keys() == item.table.by_key.keys()
        for field in (field for field in item.table.fields if field.kind != "raw"):
            assert read[field.key].tolist() == pytest.approx(typed[field.key].tolist(), nan_ok=True), (
                field.key
            )
    assert request.findings == Findings()


@pytest.mark.slow
@JOBS
@LANGS
def test_hints_and_samples_are_not_read_as_rows(job, lang, tmp_path):
    (path,) = templates.create(job.template, tmp_path / "t.xlsx", lang)
    assert [item.key for item in job.inputs if item.table and has_table(path, item.table)] == []


@pytest.mark.slow
@JOBS
def test_the_example_runs_as_it_is(eqres, job, tmp_path):
    assert example_sources(job)
    assert eqres("new", tmp_path / "t.xlsx", "--kind", job.template, "--example", "--lang", "ja")[0] == 0
    assert results(eqres, job.name, tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    "hazard",
    [
        "pgv,30年超過確率(%)\n10,90\n40,30\n100,1\n",
        "pgv,年超過確率\n10,0.1\n40,0.01\n100,0.0003\n",
        "# BV, TTL_MTTL\n0,1\n10,0.9\n40,0.3\n100,0.01\n",
    ],
)
def test_a_filled_template_gives_the_results_of_its_tables(eqres, tmp_path, hazard):
    buildings, curve = write(tmp_path / "b.csv", BUILDINGS), write(tmp_path / "P-T50-1.csv", hazard)
    path = tmp_path / "t.xlsx"
    assert eqres("new", path, "--kind", "buildings", "--from", buildings, "--hazard", curve)[0] == 0
    expected = results(eqres, "assess", buildings, "--hazard", curve)
    for row, other in zip(results(eqres, "assess", path), expected, strict=True):
        assert row == {k: pytest.approx(v, rel=1e-9) if isinstance(v, float) else v for k, v in other.items()}


def test_a_file_of_another_format_is_pointed_to(eqres, tmp_path):
    records = write(tmp_path / "h2023", "J2023010100080150 012 354059 100 1403927 136 50     03v   721\n")
    status, _, err = eqres("new", tmp_path / "t.xlsx", "--kind", "catalog", "--from", records)
    request = make_request(all_jobs()["catalog"], {"catalog": tmp_path / "t.xlsx"}, {"site": "35,140"})
    assert (status, request.sources["catalog"]) == (0, [records])
    assert "h2023" in err


def test_the_sheet_guides_typing(tmp_path):
    (path,) = templates.create("buildings", tmp_path / "t.xlsx", "ja")
    sheet = openpyxl.load_workbook(path)["建物"]
    letters = {cell.value.split("\n")[0]: cell.column_letter for cell in sheet[5]}
    rules = sheet.data_validations.dataValidation

    def rule(heading):
        return next(rule for rule in rules if f"{letters[heading]}5000" in rule.sqref)

    assert sheet[f"{letters['再調達価格']}4"].value.startswith("例: ")
    assert sheet["A6"].number_format == sheet.column_dimensions["A"].number_format == "@"
    assert "RC造,SRC造" in rule("構造種別").formula1
    assert (rule("緯度").formula1, rule("緯度").formula2) == ("-90", "90")


def test_an_owners_facts_are_the_first_columns(tmp_path):
    for kind in ("buildings", "portfolio"):
        (path,) = templates.create(kind, tmp_path / f"{kind}.xlsx", "ja")
        first = [cell.value.split("\n")[0] for cell in openpyxl.load_workbook(path)["建物"][5][:8]]
        assert {"所在地", "構造種別", "建築年", "Is値", "再調達価格"} <= set(first)


@pytest.mark.parametrize("kind", ["hazard", "bcp"])
def test_a_template_of_places_starts_on_the_built_in_ground_and_cannot_go_online(tmp_path, kind):
    job, warnings = all_jobs()[kind], []
    (path,) = templates.create(kind, tmp_path / "t.xlsx", "en", None, {"online": True}, warnings=warnings)
    book = openpyxl.load_workbook(path)
    settings = {row[0]: row[1] for row in book["Settings"].values}
    assert settings["Ground"] == "Built-in (J-SHIS)"
    assert "Look up online" not in settings and "Online replies" not in book.sheetnames
    assert any(option.key == "online" for option in job.options) and "--online" in warnings[0].en


def test_new_keeps_a_file_that_may_hold_input(eqres, tmp_path):
    path = write(tmp_path / "t.xlsx", "a day's work")
    status, _, err = eqres("new", path, "--kind", "buildings")
    assert (status, path.read_text("utf-8")) == (2, "a day's work")
    assert "--force" in err
    assert eqres("new", path, "--kind", "buildings", "--force")[0] == 0
    assert eqres("new", path, "--kind", "buildings", "--force", "--from", path)[0] == 2
