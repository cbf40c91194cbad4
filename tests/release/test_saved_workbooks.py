"""A workbook saved with any release opens whole, and gives the numbers that it was saved with.

Those of formats 1 and 2 take the corrected Japan model. japan_corrected/ holds the numbers that this alone
changes: the release of format 2 gave them, with the corrected model in place of its own and nothing else
changed. Like the saved numbers, they are never regenerated.
"""

import json

import pytest

from eqres_xl import templates
from eqres_xl.jobs import all_jobs
from eqres_xl.running.migration import JAPAN_CORRECTED
from eqres_xl.spec.workbooks import FORMAT_VERSION
from tests.release import saved

SAVED = sorted(saved.FOLDER.glob("*/*.xlsx"))
CORRECTED = saved.FOLDER.with_name("japan_corrected")


def named(path):
    return f"{path.parent.name}/{path.stem}"


def corrected(path):
    file = CORRECTED / path.parent.name / f"{path.stem[:-3]}.json"
    return stored(file) if file.exists() else {}


def stored(path):
    return json.loads(path.with_suffix(".json").read_text("utf-8"))


@pytest.mark.parametrize("path", SAVED, ids=named)
def test_it_is_read_whole(path):
    assert saved.contents(all_jobs()[stored(path)["job"]], path) == stored(path)["contents"]


@pytest.mark.slow
@pytest.mark.parametrize("path", [path for path in SAVED if path.stem.endswith("-ja")], ids=named)
def test_it_gives_the_numbers_that_it_was_saved_with(path, eqres):
    status, output, errors = eqres(stored(path)["job"], path, "--json")
    assert status == 0, errors
    found, then = saved.numbers(json.loads(output)), stored(path.with_stem(path.stem[:-2] + "numbers"))
    assert len(then) > 10
    assert corrected(path).keys() <= then.keys()
    expected = then | corrected(path)
    if path.stem == "portfolio-ja" and path.parent.name in ("format-1", "format-2"):
        # These were one earthquake's, and are now means over its neighbours in rank, of nearly its loss.
        assert found["/pml_mean_loss"] == pytest.approx(expected.pop("/pml_mean_loss"), rel=0.02)
        for key in [key for key in expected if key.endswith("/pml_magnitude")]:
            del expected[key]
            assert 5 < found[key] < 9.1
    assert {key: found.get(key) for key in expected} == pytest.approx(expected, rel=1e-4, abs=1e-9)
    told = "".join(JAPAN_CORRECTED.en.split()) in "".join((output + errors).split())
    assert told == bool(corrected(path))


def test_every_kind_of_the_current_format_is_kept():
    kept = {path.stem.removesuffix("-ja") for path in saved.FOLDER.glob(f"format-{FORMAT_VERSION}/*-ja.xlsx")}
    assert kept == set(templates.kinds()), "python -m tests.release.saved"
