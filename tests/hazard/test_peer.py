"""PEER's verification cases, Set 1, entered as a user would, against the results of USGS nshmp-haz."""

import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from eqres_xl.jobs.hazard import JOB
from eqres_xl.running.runner import run_job
from eqres_xl.spec.units import GRAVITY


def source_row(folder):
    (path,) = folder.glob("*/source.xml")
    source = ElementTree.parse(path).find("Source")
    law, outline = (
        source.find("IncrementalMfd").attrib,
        source.findtext(".//Trace") or source.findtext("Border"),
    )
    row = {"coordinates": "; ".join(f"{lat} {lon}" for lon, lat in re.findall(r"(\S+),(\S+),\S+", outline))}
    if "m" in law:
        row |= {"magnitude": float(law["m"]), "rate": float(law["rate"])}
    else:
        rate = sum(map(float, law["rates"].strip("[]").split(",")))
        row |= {"min_magnitude": 5, "max_magnitude": 6.5, "b_value": 0.9, "rate": rate}
    if (plane := source.find("Geometry")) is None:
        return row | {"depth": 5}
    shape = "floating" if law["floats"] == "true" else "fault"
    return row | {"shape": shape, **{key: float(plane.get(key)) for key in ("depth", "dip", "width")}}


def probabilities(shared_data, case, truncation, constants):
    """Ours and the reference's, by site and level."""
    table = pd.read_csv(shared_data / "peer" / "results" / f"Set1-Case{case}.csv")
    sources = pd.DataFrame([source_row(shared_data / "peer" / "models" / f"Set1-Case{case}")])
    levels = tuple(float(level) * GRAVITY for level in table.columns[3:])
    options = {"model": "sadigh-pga", "levels": levels, "truncation": truncation, "return_periods": 2}
    report = run_job(
        JOB, {"sites": table[["name", "lat", "lon"]], "sources": sources}, options, overrides=constants
    )
    ours, theirs = (
        -np.expm1(-np.array([site["rate"] for site in report.json()])),
        table.iloc[:, 3:].to_numpy(),
    )
    assert (ours[theirs <= 1e-5] < 1.5e-5).all()
    return ours, theirs


@pytest.mark.parametrize(("case", "truncation"), [("1", 0), ("8a", None), ("10", None)])
def test_case_matches_at_the_default_steps(shared_data, case, truncation):
    ours, theirs = probabilities(shared_data, case, truncation, {})
    assert ours[theirs > 1e-5] == pytest.approx(theirs[theirs > 1e-5], rel=0.03)


def assert_close_but_for_a_step(ours, theirs, site, level):
    """The one level left aside is the last before the reference drops to zero."""
    assert theirs[site, level + 1] == 0
    compared = theirs > 1e-5
    compared[site, level] = False
    assert ours[compared] == pytest.approx(theirs[compared], rel=0.03)


def test_case_2_floating_rupture_without_scatter(shared_data):
    ours, theirs = probabilities(shared_data, "2", 0, {"rupture_step": 0.01})
    assert_close_but_for_a_step(ours, theirs, site=0, level=13)
    # There the rupture's top must lie within `reach` of the surface, which has a closed form.
    reach = np.exp((6 - 0.624 - np.log(0.6)) / 2.1) - np.exp(1.29649 + 0.25 * 6)
    assert ours[0, 13] == pytest.approx(0.016042517 * reach / (12 - np.sqrt(50)), rel=0.02)


@pytest.mark.slow
def test_case_5_gutenberg_richter_without_scatter(shared_data):
    ours, theirs = probabilities(shared_data, "5", 0, {"rupture_step": 0.1, "magnitude_step": 0.01})
    assert_close_but_for_a_step(ours, theirs, site=4, level=7)
