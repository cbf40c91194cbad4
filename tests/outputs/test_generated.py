"""The committed templates and reference pages are what the code gives now, and the examples can be made."""

import math
import zipfile
from itertools import zip_longest
from xml.etree import ElementTree

import pytest

from eqres_xl.jobs import all_jobs
from eqres_xl.reports.save import save
from eqres_xl.spec.text import LANGS
from tests.outputs import invented
from tests.support import ROOT
from workbooks import build


def elements(path):
    """Every element of a workbook, but for pictures and properties, which vary with fonts and libraries."""
    with zipfile.ZipFile(path) as archive:
        for name in sorted(archive.namelist()):
            if name.startswith("xl/") and name.endswith(".xml") and "theme" not in name:
                for element in ElementTree.fromstring(archive.read(name)).iter():
                    if "drawing" in name and element.tag.endswith("}ext"):
                        continue
                    attributes = {k: v for k, v in element.items() if not k.endswith("}space")}
                    yield name, element.tag.rpartition("}")[2], attributes, element.text or ""


def same(old, new):
    if old == new or not old or not new or old[:3] != new[:3] or old[1] != "v":
        return old == new
    try:
        return math.isclose(float(old[3]), float(new[3]), rel_tol=1e-4, abs_tol=1e-10)
    except ValueError:
        return False


def first_difference(old, new):
    if not old.exists():
        return "missing"
    if old.read_bytes() == new.read_bytes():
        return None
    if old.suffix == ".xlsx":
        return next((pair for pair in zip_longest(elements(old), elements(new)) if not same(*pair)), None)
    lines = (path.read_text("utf-8").splitlines() for path in (old, new))
    return next((pair for pair in zip_longest(*lines) if pair[0] != pair[1]), None)


COMMITTED = ["templates", "reference"]


@pytest.mark.slow
@pytest.mark.parametrize("name", [example.name for example in build.examples()])
def test_the_examples_can_be_made(name, tmp_path, blank_maps):
    for path in (path for lang in LANGS for path in build.targets()[name](tmp_path, lang)):
        cells = [text for _, tag, _, text in elements(path) if tag == "v"]
        assert cells and not [text for text in cells if text in ("#NAME?", "#REF!", "#VALUE!", "#DIV/0!")]


@pytest.mark.slow
@pytest.mark.parametrize("name", COMMITTED)
def test_generated_files_are_current(name, tmp_path, blank_maps):
    for path in (path for lang in LANGS for path in build.targets()[name](tmp_path, lang)):
        place = path.relative_to(tmp_path)
        assert first_difference(ROOT / place, path) is None, f"{place} is stale: python workbooks/build.py"


def test_every_job_has_a_worked_example():
    assert {example.job for example in build.examples() if not example.kind} == set(all_jobs())


@pytest.mark.parametrize(("factor", "stale"), [(1 + 1e-7, False), (1.001, True)])
def test_the_comparison_forgives_rounding_and_nothing_more(tmp_path, factor, stale):
    report = invented.report()
    save(report, tmp_path / "old.xlsx", "en")
    report.tables[0]["pml"][1] *= factor
    save(report, tmp_path / "new.xlsx", "en")
    assert bool(first_difference(tmp_path / "old.xlsx", tmp_path / "new.xlsx")) is stale
