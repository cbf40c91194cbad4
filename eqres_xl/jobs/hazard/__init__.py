"""Hazard at sites, from the built-in Japan model or the user's sources."""

from eqres_xl.inputs.earthquakes.source_options import (
    AMPLIFICATION_INPUT,
    SOURCE_CONSTANTS,
    SOURCE_INPUTS,
    SOURCE_OPTIONS,
)
from eqres_xl.inputs.sites.options import PLACE_INPUTS, PLACE_OPTIONS
from eqres_xl.running.job import Input, Job
from eqres_xl.spec import hazard_results, intensity
from eqres_xl.spec.sources import SITES
from eqres_xl.spec.text import Text

JOB = Job(
    "hazard",
    Text("Hazard at sites", "地震ハザード"),
    Text(
        "Gives hazard curves, motions by return period and the chances of each JMA intensity, from "
        "an address or a latitude and longitude.",
        "所在地または緯度・経度から、ハザード曲線、再現期間ごとの揺れ、震度ごとの超過確率を求めます。",
    ),
    (
        Input(
            "sites",
            SITES,
            SITES.help,
            required=True,
            example="id,lat,lon,amplification\nA,35.68,139.77,1.4\nB,34.70,135.51,1.6\nC,35.18,136.91,1.2\n",
        ),
        *SOURCE_INPUTS,
        AMPLIFICATION_INPUT,
        *PLACE_INPUTS,
    ),
    (
        hazard_results.RETURN_PERIODS,
        hazard_results.LEVELS,
        hazard_results.YEARS,
        *SOURCE_OPTIONS,
        *PLACE_OPTIONS,
    ),
    (*SOURCE_CONSTANTS, *intensity.CONSTANTS),
    template="hazard",
    order=2,
    example={"ground": "japan"},
)
