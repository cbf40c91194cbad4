"""Derive the built-in Japan model.

    python -m scripts.derive_japan JSHIS_FOLDER CATALOG_FOLDER

JSHIS_FOLDER holds J-SHIS's 2017 source parameters (P-Y2017-PRM*.csv, English names), which NIED
distributes. CATALOG_FOLDER holds the JMA and USGS catalogues named in background.py.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from eqres_xl.hazard import japan
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.japan.model import EVENT_COLUMNS
from scripts.derive_japan import background, ruptures
from scripts.derive_japan.jshis import Parameters

TARGET = Path(japan.__file__).parent / "data" / "japan.npz"


def covered_places() -> pd.DataFrame:
    """Japan's land, as points 0.1° apart and along its coasts."""
    from matplotlib.path import Path as Outline

    from eqres_xl.hazard.extent import Extent
    from eqres_xl.reports.pictures.coast import land_path

    grid = np.reshape(np.meshgrid(np.arange(122, 150, 0.1), np.arange(23, 46, 0.1)), (2, -1)).T
    rings = land_path(Extent(23, 46, 122, 150)).to_polygons()
    lon, lat = np.concatenate([*rings, *(grid[Outline(ring).contains_points(grid)] for ring in rings)]).T
    return pd.DataFrame({"lat": lat, "lon": lon})[japan.in_japan(lat, lon)]


def stored_events(events: EventSet) -> dict[str, np.ndarray]:
    return {key: getattr(events, key).astype(np.float32) for key in EVENT_COLUMNS} | {
        "rate": np.array([float(f"{rate:.3g}") for rate in events.rate], dtype=np.float32),
        "kind": events.kind.astype(np.int8),
        "source": events.source.astype(np.int16),
        "patch_start": events.patch_start.astype(np.int16),
        "patches": np.array(events.patches, dtype=np.float32),
        "names": np.array(events.names),
    }


def derive(source: Parameters, catalogues: Path) -> dict[str, np.ndarray]:
    cycles = list(ruptures.subduction_cycles(source))
    cells = background.load_cells(source)
    cells["rate"] = background.catalogue_rates(cells, background.load_earthquakes(catalogues))
    cells["block"] = background.block_sizes(cells, covered_places())
    events = EventSet.joined(
        [
            *(event for _, members in cycles for event in members),
            *ruptures.offshore_ruptures(source),
            *ruptures.active_faults(source),
            *background.large_events(source, cells),
            background.background_events(cells),
        ]
    )
    cycle = np.full(len(events), -1, dtype=np.int8)
    members = [index for index, (_, members) in enumerate(cycles) for _ in members]
    cycle[: len(members)] = members
    scenarios, their_sources = zip(*ruptures.scenarios(source), strict=True)
    return {
        **stored_events(events),
        **{f"scenario_{key}": array for key, array in stored_events(EventSet.joined(scenarios)).items()},
        "scenario_sources": np.array([name.en for name in their_sources]),
        "groups": np.array([ruptures.GROUPS.get(name, name) for name in events.names]),
        "pacific": np.array([name in ruptures.PACIFIC for name in events.names]),
        "cycle": cycle,
        "cycles": np.array([parameters for parameters, _ in cycles]),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("jshis", type=Path)
    parser.add_argument("catalogues", type=Path)
    arguments = parser.parse_args()
    model = derive(Parameters(arguments.jshis), arguments.catalogues)
    np.savez_compressed(TARGET, **model)
    print(f"{len(model['rate']):,} events, {len(model['names'])} sources, {TARGET.stat().st_size:,} bytes")
