"""OpenQuake's side of hazard.py. It runs in OpenQuake's own environment and prints one line of JSON."""

from __future__ import annotations

import json
import os
import sys
import time
from pathlib import Path

os.environ.update(OQ_DISTRIBUTE="no", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import numpy as np
import pandas as pd
from openquake.hazardlib.calc.hazard_curve import calc_hazard_curves
from openquake.hazardlib.geo import NodalPlane, Point
from openquake.hazardlib.gsim.si_midorikawa_1999 import SiMidorikawa1999Asc
from openquake.hazardlib.mfd import ArbitraryMFD
from openquake.hazardlib.pmf import PMF
from openquake.hazardlib.scalerel import PointMSR
from openquake.hazardlib.site import Site, SiteCollection
from openquake.hazardlib.source import PointSource
from openquake.hazardlib.tom import PoissonTOM

REGION = "Active Shallow Crust"


def point_sources(events: pd.DataFrame) -> list[PointSource]:
    return [
        PointSource(
            source_id=str(number),
            name=str(number),
            tectonic_region_type=REGION,
            mfd=ArbitraryMFD(rows.magnitude.tolist(), rows.rate.tolist()),
            rupture_mesh_spacing=1.0,
            magnitude_scaling_relationship=PointMSR(),
            rupture_aspect_ratio=1.0,
            temporal_occurrence_model=PoissonTOM(1.0),
            upper_seismogenic_depth=0.0,
            lower_seismogenic_depth=50.0,
            location=Point(lon, lat),
            nodal_plane_distribution=PMF([(1.0, NodalPlane(0.0, 90.0, 0.0))]),
            hypocenter_distribution=PMF([(1.0, depth)]),
        )
        for number, ((lat, lon, depth), rows) in enumerate(events.groupby(["lat", "lon", "depth"]))
    ]


def main(folder: Path, levels: list[float]) -> None:
    sources = point_sources(pd.read_csv(folder / "events.csv"))
    places = pd.read_csv(folder / "sites.csv").to_numpy()
    sites = SiteCollection([Site(Point(lon, lat), vs30=400.0) for lat, lon in places])

    def curves(some: list[PointSource]) -> np.ndarray:
        return calc_hazard_curves(some, sites, {"PGV": levels}, {REGION: SiMidorikawa1999Asc()}, 99.0)["PGV"]

    curves(sources[:2])
    began = time.perf_counter()
    probabilities = curves(sources)
    seconds = time.perf_counter() - began
    print(json.dumps({"seconds": seconds, "rates": (-np.log1p(-probabilities.astype(float))).tolist()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), [float(level) for level in sys.argv[2].split(",")])
