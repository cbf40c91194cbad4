"""Each kind of file that we generate, against the Open XML schemas and rules as openxml-audit has them."""

import re
import zipfile

import pytest
from eqres_xl.udfs.addin.package import addin_bytes
from eqres_xl.udfs.addin.trial.samples import Samples
from eqres_xl.udfs.help_workbook import help_bytes
from eqres_xl.udfs.ribbon import pages
from eqres_xl.udfs.ribbon.buttons import outline
from eqres_xl.udfs.ribbon.frozen import freeze
from eqres_xl.udfs.self_test import self_test_bytes
from openxml_audit import FileFormat, OpenXmlValidator

from eqres_xl import templates
from eqres_xl.jobs import all_jobs
from eqres_xl.reports.save import EXTENSIONS, save
from eqres_xl.reports.xlsx.chart_cache import with_points
from eqres_xl.running.runner import run_job
from eqres_xl.spec.text import Text
from tests.addin.linked_workbook import linked_workbook
from tests.addin.profiles import stand_in
from tests.outputs import invented

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("blank_maps")]
OPEN_XML = (".xlsx", ".docx", ".pptx")
FIRST_ROWS, LAST_ROWS = 250, 20


def is_harmless(error):
    """openpyxl writes every workbook so: a font's properties in its own order, and text within the cells."""
    in_font = re.search(r"/font\[\d+\]$", error.path) and error.description.startswith("Unexpected element")
    return bool(in_font) or "inline-string cell" in error.description


def shortened(path):
    """A copy without the middle of each long sheet, whose rows are all alike and would take minutes."""
    copy = path.parent / "shortened" / path.name
    copy.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            rows = re.split(rb"(?=<row )", source.read(name))
            del rows[FIRST_ROWS:-LAST_ROWS]
            target.writestr(name, b"".join(rows))
    return copy


def faults(path):
    errors = OpenXmlValidator(FileFormat.OFFICE_2016, max_errors=0).validate(shortened(path)).errors
    return [f"{e.part_uri} {e.path}: {e.description}" for e in errors if not is_harmless(e)]


def untitled_charts(path):
    """Office would add a title to these, which no schema shows."""
    with zipfile.ZipFile(path) as archive:
        charts = {name: archive.read(name) for name in archive.namelist() if "/charts/chart" in name}
    return [name for name, xml in charts.items() if re.search(rb"<(c:)?chart><(c:)?plotArea", xml)]


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    return Samples(tmp_path_factory.mktemp("samples"), "ja")


@pytest.mark.parametrize("kind", templates.kinds())
def test_a_template_with_its_example(samples, kind):
    path = samples.example(kind)
    assert faults(path) == untitled_charts(path) == []


@pytest.mark.parametrize("kind", sorted(templates.kinds().keys() - {templates.BUILDING}))
def test_a_blank_template(samples, kind):
    assert faults(samples.template(kind, "en")) == []


@pytest.mark.parametrize("job", all_jobs().values(), ids=all_jobs())
def test_a_jobs_results_in_every_office_format(samples, job, tmp_path):
    example, first = samples.example(job.template), job.inputs[0]
    report = run_job(job, {first.key: [example] if first.many else example}, {})
    for extension in (*EXTENSIONS, *job.documents):
        if extension == ".xlsx" or (extension in OPEN_XML and report.is_printable):
            path = tmp_path / f"results{extension}"
            save(report, path, "ja")
            assert faults(path) == untitled_charts(path) == []


def test_the_add_in_and_what_its_buttons_write(tmp_path):
    made = {
        "EQRES-XL.xlam": addin_bytes(stand_in("windows", tmp_path), "ja"),
        "help.xlsx": help_bytes(outline(), "ja"),
        "self-test.xlsx": self_test_bytes("ja"),
        "copy.xlsx": freeze(linked_workbook()).content,
    }
    for name, content in made.items():
        (tmp_path / name).write_bytes(content)
    report = invented.report()
    pages.write_excerpt(report, Text("Charts", "グラフ"), tmp_path / "part.xlsx", "ja")
    pages.write_tables(report.tables, tmp_path / "tables.xlsx", "ja")
    pages.write_settings(all_jobs()["assess"], tmp_path / "settings.xlsx", "ja")
    found = {path.name: faults(path) for path in sorted(tmp_path.glob("*.xl*"))}
    assert len(found) == 7 and not any(found.values()), found


def test_an_untitled_chart_refuses_an_automatic_title():
    assert with_points(b"<chart><plotArea/>", None) == b'<chart><autoTitleDeleted val="1"/><plotArea/>'
    assert with_points(b"<chart><title/>", None) == b"<chart><title/>"


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/worksheets/sheet1.xml", b"<sheetData>", b"<pageMargins/><sheetData>"),
        ("xl/worksheets/sheet1.xml", b'orientation="', b'orientation="x'),
        ("xl/charts/chart1.xml", b'<axPos val="', b'<axPos val="x'),
    ],
)
def test_the_audit_would_notice_a_fault(tmp_path, part, old, new):
    save(invented.report(), tmp_path / "sound.xlsx", "en")
    with (
        zipfile.ZipFile(tmp_path / "sound.xlsx") as source,
        zipfile.ZipFile(tmp_path / "bad.xlsx", "w") as bad,
    ):
        for name in source.namelist():
            bad.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    assert any(part in fault for fault in faults(tmp_path / "bad.xlsx"))
