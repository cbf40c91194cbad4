"""One version gives one set of results."""

import json

import pytest

from eqres_xl import __version__
from tests.release import reference_results
from tests.support import ROOT


@pytest.mark.slow
def test_results_do_not_change_without_the_version():
    assert reference_results.CURRENT.exists(), "python -m tests.release.reference_results"
    recorded = json.loads(reference_results.CURRENT.read_text("utf-8"))
    assert recorded and all(recorded.values())
    changed = reference_results.differences(recorded, reference_results.compute())
    assert not changed, "Raise __version__, and say in docs/upgrading.md what changed"


def test_a_changed_or_missing_result_is_noticed():
    recorded = {"office": {"/pml": 46.056, "/nel": 16.243, "/ael": 0.1965}}
    found = {"office": {"/pml": 46.056001, "/nel": 16.25, "/new": 1.0}}
    assert set(reference_results.differences(recorded, found)) == {"office/nel", "office/ael"}


def test_the_manual_says_what_this_version_changed():
    headings = (ROOT / "docs" / "upgrading.md").read_text("utf-8").splitlines()
    assert any(line.startswith("#") and __version__ in line for line in headings)
