"""What every job that uses earthquake sources declares. `inputs.earthquakes.sources` acts on it."""

from __future__ import annotations

from eqres_xl.running.job import Input
from eqres_xl.spec import ground_motion, sites, source_constants
from eqres_xl.spec.sources import EXTRA_SOURCES, MAX_DISTANCE, MODEL, SOURCES, TRUNCATION
from eqres_xl.spec.text import Text

SOURCES_INPUT = Input(
    "sources",
    SOURCES,
    Text(
        'A table of earthquake sources, or "japan" (the default) for the built-in screening model.',
        "震源の表、または内蔵の日本モデル（概略評価用）を表す「japan」。既定は japan。",
    ),
    example="name,kind,rate,lat,lon,depth,magnitude\n"
    "A,crustal,0.001,35.75,139.40,10,7.0\nB,interplate,0.005,35.20,139.60,20,7.9\n"
    "C,intraplate,0.04,35.65,140.10,50,7.0\n",
)
EXTRA_SOURCES_INPUT = Input(
    "extra_sources",
    EXTRA_SOURCES,
    EXTRA_SOURCES.help,
    example="name,lat,lon,depth,strike,dip,length,width,magnitude,interval\nF1,35.60,139.60,2,45,60,25,16,6.8,5000\n",
)
EQUATIONS_INPUT = Input(
    "equations",
    ground_motion.EQUATIONS,
    Text("Your own ground-motion equations, by their coefficients.", "係数で定義した独自の距離減衰式の表。"),
    example="name,measure,distance,c0,c1,c4,c5,c6,c7,sigma\nmy-pgv,pgv,rupture,-1.2,0.6,1,0.003,0.5,0.002,0.23\n",
)
AMPLIFICATION_INPUT = Input(
    "amplification",
    None,
    Text(
        "J-SHIS amplification files (250 m mesh), or a folder of them, for rows with no amplification or "
        "AVS30.",
        "J-SHIS の表層地盤ファイル（250 mメッシュ）またはそのフォルダー。"
        "地盤増幅率も AVS30 も空欄の行に使います。",
    ),
    many=True,
    title=Text("J-SHIS amplification", "J-SHIS 表層地盤"),
)
SOURCE_INPUTS = (SOURCES_INPUT, EQUATIONS_INPUT, EXTRA_SOURCES_INPUT)
SOURCE_OPTIONS = (MODEL, TRUNCATION, MAX_DISTANCE)
SOURCE_CONSTANTS = (
    *source_constants.CONSTANTS,
    source_constants.RENEWAL_CHANCES,
    *ground_motion.CONSTANTS,
    *sites.CONSTANTS,
)
# For a job that uses only `japan_curves`.
JAPAN_CONSTANTS = (
    *source_constants.CONSTANTS,
    ground_motion.SI_BEDROCK_FACTOR,
    ground_motion.SI_MAGNITUDE_CAP,
)
