"""The report of a catalogue study, read back from Word."""

import numpy as np
import pytest

from eqres_xl.jobs import catalog
from eqres_xl.reports.save import report_docx
from eqres_xl.running.runner import run_job
from eqres_xl.spec.ground_motion import MEASURES
from tests.report.pages import assert_reads, captioned, sentence, word_blocks
from tests.support import ROOT

EARTHQUAKES = ROOT / "workbooks/inputs/catalog/invented-earthquakes.csv"


@pytest.fixture(scope="module")
def study():
    return run_job(catalog.JOB, {"catalog": [EARTHQUAKES]}, {"site": "38.26,140.88", "subject": "Plant"})


def test_the_report_names_the_site_and_has_the_commands_figures(study, blank_pictures):
    printed, blocks = study.json(), word_blocks(report_docx(study, "en"))
    at_475 = printed["values"][list(printed["return_periods"]).index(475)]
    stated = sentence(blocks, "km of Plant")
    assert_reads(stated, [printed["event_count"], 400, printed["years_observed"], 475, at_475])
    for key in ("expected", "comparison", "lines", "seismicity"):
        table = study.table(key)
        for cells, record in zip(captioned(blocks, table.title.en)[1:], table.records(), strict=True):
            numbers = [v for v in record.values() if isinstance(v, int | float) and not np.isnan(v)]
            assert_reads(cells[-len(record) :], [abs(value) for value in numbers])
    spectra = {row["period"]: row for row in study.table("spectra").records() if row["return_period"] == 475}
    _, *listed = captioned(blocks, "Spectral values")
    assert len(listed) == 6
    for cells in listed:
        assert_reads(cells, [spectra[float(cells[0])][key] for key in ("period", "sa", "sv", "sd")])
    assert sum("spectra (Kanno" in text for style, text in blocks if style == "Caption") == 3


def test_the_earthquakes_listed_and_left_out_are_the_commands(study, blank_pictures):
    blocks, events = word_blocks(report_docx(study, "en")), study.table("events")
    motion = next(field.key for field in events.columns if field.key in MEASURES)
    strongest = sorted(events.records(), key=lambda event: -event[motion])[:5]
    for cells, event in zip(captioned(blocks, "Strongest earthquakes")[1:], strongest, strict=True):
        assert cells[1] == str(event["date"])
        figures = [event[key] for key in ("rank", "magnitude", "depth", "distance", motion)]
        assert_reads([cells[0], *cells[2:6]], figures)
    facts = dict(blocks[blocks.index(("Heading 1", "The earthquakes")) + 1][1])
    years, sizes = [int(str(date)[:4]) for date in events["date"]], events["magnitude"]
    expected = [38.26, 140.88, 400, min(years), max(years), min(sizes), max(sizes)]
    assert_reads([facts[label] for label in ("Position", "Radius", "Years", "Magnitude")], expected)
    assert_reads(
        [cells[-1] for cells in captioned(blocks, "Left out")[1:]], study.table("left_out")["records"]
    )


@pytest.mark.parametrize(("figure", "key"), [("velocity_spectra", "sv"), ("displacement_spectra", "sd")])
def test_the_spectra_drawn_are_those_of_the_table(study, figure, key):
    (chart,) = (one for one in study.figures() if one.key == figure)
    assert np.ravel([series.y for series in chart.series]) == pytest.approx(study.table("spectra")[key])
