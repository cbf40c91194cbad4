"""Compare the named earthquakes, and their hypocentres as scenarios, with the PGVs that were recorded.

    python -m scripts.derive_japan.recorded "Kobe 1995" STATIONLIST LAT LON DEPTH

STATIONLIST is the earthquake's stationlist.json from the USGS's ShakeMap. Its Vs30 gives the amplification.
"""

from __future__ import annotations

import argparse
import json
from pathlib import Path

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import unit_vectors
from eqres_xl.hazard.ground_motion import si_midorikawa_1999
from eqres_xl.hazard.ground_motion.model import bedrock_site_term
from eqres_xl.hazard.motion import distances, motions, pack
from eqres_xl.hazard.scaling import scaled_ruptures
from eqres_xl.inputs.earthquakes.named_earthquakes import Earthquake, named_earthquakes
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.ground_motion import CRUSTAL
from eqres_xl.spec.source_constants import RUPTURE_ASPECT

NEAR_CRUSTAL_KM, NEAR_OTHER_KM = 30, 100


def stations(path: Path) -> Floats:
    """Rows of latitude, longitude, Vs30 and the larger horizontal PGV in cm/s."""
    rows = []
    for feature in json.loads(path.read_text(encoding="utf-8"))["features"]:
        station, (lon, lat, *_) = feature["properties"], feature["geometry"]["coordinates"]
        if station["station_type"] == "seismic" and isinstance(station["pgv"], float) and station["pgv"] > 0:
            rows.append((lat, lon, station["vs30"], station["pgv"]))
    return np.array(rows, dtype=float).T


def compare(earthquake: Earthquake, path: Path, hypocentre: tuple[float, float, float]) -> None:
    constants, named, records = Constants(), earthquake.event, stations(path)
    reach = NEAR_CRUSTAL_KM if named.kind[0] == CRUSTAL else NEAR_OTHER_KM
    near = [distances(named, lat, lon)[0] <= reach for lat, lon in records[:2].T]
    lat, lon, vs30, pgv = records[:, near]
    ln_bedrock = np.log(pgv / bedrock_site_term(vs30, constants))
    point = EventSet.points(1.0, *hypocentre, named.magnitude, named.kind)
    aspect, strike = RUPTURE_ASPECT.value, named.patches.strike[named.patches.length.argmax()]
    print(f"Median of recorded PGV over the model's, at {len(pgv)} stations within {reach} km of the rupture")
    for label, events in {
        "named": named,
        "hypocentre with strike": scaled_ruptures(point, aspect=aspect, strike=strike, dip=None),
        "hypocentre": scaled_ruptures(point, aspect=aspect, strike=None, dip=None),
        "point": point,
    }.items():
        motion = motions(pack(events, si_midorikawa_1999.pgv_model(constants)), unit_vectors(lat, lon))
        print(f"{label:23} {np.exp(np.median(ln_bedrock - motion.ln_median.mean(axis=0))):.2f}")


if __name__ == "__main__":
    by_name = {earthquake.name.en: earthquake for earthquake in named_earthquakes()}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("name", choices=by_name)
    parser.add_argument("stationlist", type=Path)
    parser.add_argument("hypocentre", type=float, nargs=3)
    arguments = parser.parse_args()
    compare(by_name[arguments.name], arguments.stationlist, arguments.hypocentre)
