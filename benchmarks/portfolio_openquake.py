"""OpenQuake's side of portfolio.py: event-based risk by its libraries, in one process. Prints JSON.

As in its own calculator, each rupture gets a GmfComputer, and blocks of fields go through a vulnerability
function. Imports, building the ruptures and compiling are not timed, and nothing is written to disk.
"""

import json
import sys
import time

import numpy as np
import pandas as pd
from openquake.hazardlib.calc.gmf import GmfComputer
from openquake.hazardlib.contexts import ContextMaker
from openquake.hazardlib.geo import Point
from openquake.hazardlib.geo.surface import PlanarSurface
from openquake.hazardlib.gsim.si_midorikawa_1999 import SiMidorikawa1999Asc
from openquake.hazardlib.scalerel import PointMSR
from openquake.hazardlib.site import Site, SiteCollection
from openquake.hazardlib.source.rupture import BaseRupture, EBRupture
from openquake.risklib.scientific import MultiEventRNG, VulnerabilityFunction

REGION = "Active Shallow Crust"
BLOCK = 500


def rupture(number, lat, lon, depth, magnitude):
    centre = Point(lon, lat, depth)
    surface = PlanarSurface.from_hypocenter(centre, PointMSR(), magnitude, 1.0, 0.0, 90.0, 0.0)
    return EBRupture(BaseRupture(magnitude, 0.0, REGION, centre, surface), id=number, e0=number, seed=number)


def event_losses(ruptures, sites, maker, assets, vulnerability):
    losses, shaking = np.zeros(len(ruptures)), 0.0
    for first in range(0, len(ruptures), BLOCK):
        began, block = time.perf_counter(), ruptures[first : first + BLOCK]
        fields = pd.concat([GmfComputer(each, sites, maker).compute_all() for each in block])
        shaking += time.perf_counter() - began
        rows = vulnerability(assets, fields, "PGV", MultiEventRNG(1, [each.id for each in block]))
        losses += np.bincount(rows.eid, rows.loss, len(ruptures))
    return losses, shaking


def main():
    case = np.load(sys.argv[1])
    places = zip(case["lon"], case["lat"], strict=True)
    sites = SiteCollection([Site(Point(lon, lat), vs30=400.0) for lon, lat in places])
    settings = {"truncation_level": 99.0, "imtls": {"PGV": np.zeros(1)}}
    maker = ContextMaker(REGION, {SiMidorikawa1999Asc(): np.uint32([0])}, settings)
    maker.oq.calculation_mode = "scenario"
    assets = pd.DataFrame({"aid": np.arange(len(sites)), "val": case["value"]})
    vulnerability = VulnerabilityFunction("all", "PGV", case["pgv"], case["mean"], case["cov"])
    vulnerability.init()
    ruptures = [rupture(number, *event) for number, event in enumerate(case["events"])]
    event_losses(ruptures[:2], sites, maker, assets, vulnerability)
    began = time.perf_counter()
    losses, shaking = event_losses(ruptures, sites, maker, assets, vulnerability)
    print(json.dumps({"seconds": time.perf_counter() - began, "shaking": shaking, "losses": losses.tolist()}))


if __name__ == "__main__":
    main()
