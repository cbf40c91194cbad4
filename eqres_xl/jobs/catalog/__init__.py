"""The motion to expect at a site, from the earthquakes that a catalogue holds (ERISA-P's method)."""

from eqres_xl.inputs.earthquakes.source_options import EQUATIONS_INPUT
from eqres_xl.jobs.catalog import columns, options
from eqres_xl.running.job import Input, Job
from eqres_xl.running.report_options import SUBJECT, WORD_TEMPLATE
from eqres_xl.spec import ground_motion, sites
from eqres_xl.spec.particulars import OF_REPORT
from eqres_xl.spec.text import Text

_INVENTED = """date,lat,lon,depth,magnitude
1931-04-12,35.21,139.42,20,7.1
1948-10-03,36.12,140.05,55,6.2
1967-01-25,35.45,140.61,35,6.6
1989-07-30,35.83,139.31,12,5.6
2014-12-08,34.92,140.18,70,6.4
"""

JOB = Job(
    "catalog",
    Text("Catalogue analysis", "地震カタログ解析"),
    Text(
        "Gives the motion to expect at a site by return period, from a catalogue of past earthquakes.",
        "過去の地震のカタログから、評価地点の地震動の期待値を再現期間ごとに求めます。",
    ),
    (
        Input(
            "catalog",
            columns.CATALOG,
            Text(
                "Past earthquakes: USGS ComCat CSV, JMA's 96-column records, ERISA-P's earthquake data, or "
                "any table with time, place and magnitude. Several files are read as one.",
                "過去の地震。USGS ComCat の CSV、気象庁の震源レコード（96桁）、ERISA-P の地震データ、"
                "または日時・位置・マグニチュードの表。複数のファイルは1つにまとめて読みます。",
            ),
            required=True,
            many=True,
            example=_INVENTED,
        ),
        Input(
            "faults",
            columns.FAULTS,
            Text(
                "Faults to draw on the map: a table, or ERISA-P's active fault data.",
                "震央分布図に描く活断層。表、または ERISA-P の活断層データ。",
            ),
            example="start_lat,start_lon,end_lat,end_lon\n35.9,139.1,35.7,139.4\n",
        ),
        Input(
            "map_lines",
            None,
            Text(
                "ERISA-P's map data, such as borders, to draw over the built-in coast.",
                "内蔵の海岸線に重ねて描く、ERISA-P の地図データ（国境など）。",
            ),
            title=Text("Map lines", "地図データ"),
        ),
        EQUATIONS_INPUT,
        WORD_TEMPLATE,
    ),
    (*options.OPTIONS, SUBJECT, *OF_REPORT),
    (
        *options.CONSTANTS,
        ground_motion.SI_BEDROCK_FACTOR,
        ground_motion.SI_MAGNITUDE_CAP,
        ground_motion.SOIL_BELOW,
        *sites.CONSTANTS,
    ),
    template="catalog",
    order=3,
    example={"site": "35.68,139.77"},
)
