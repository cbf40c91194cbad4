"""The tables of past earthquakes and of fault traces, and why a record may be left out."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import sources, units
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.sites import LAT, LON
from eqres_xl.spec.text import Text

MAX_EVENTS = 1_000_000  # in one file

FORMATS = {
    "table": Text("a table", "表形式"),
    "jma": Text("JMA 96-column records", "気象庁の震源レコード（96桁）"),
    "erisa": Text("ERISA-P earthquake data", "ERISA-P の地震データ"),
}
# In the order in which they are tried: a record is counted under the first that applies.
REASONS = {
    "not_earthquake": Text(
        "Not an earthquake (explosion, eruption or the like)", "地震以外（爆発・噴火など）"
    ),
    "no_magnitude": Text("No magnitude", "マグニチュードが不明"),
    "no_place": Text("No epicentre", "震央が不明"),
    "no_date": Text("No date", "発生日が不明"),
    "repeated": Text("Repeats another record", "他の記録と重複"),
    "years": Text("Outside the years", "対象期間外"),
    "magnitude": Text("Below the least magnitude", "マグニチュード下限未満"),
    "radius": Text("Beyond the radius", "対象半径の外"),
    "aftershock": Text("Aftershock or foreshock", "余震・前震"),
}


def _time_part(key: str, label: Text, maximum: float, *aliases: str) -> Field:
    """Declare a part of a date or a time of day. Catalogues write -1 for one that is unknown."""
    note = Text(
        "For a catalogue that splits its times into columns.", "日時を複数の列に分けて書く場合に使います。"
    )
    return Field(key, label, "integer", help=note, aliases=aliases, minimum=-1, maximum=maximum)


DATE = Field(
    "date",
    Text("Date", "発生日"),
    "raw",
    help=Text(
        "Year first, as in 1923-09-01; the time of day may follow. Or use the year, month and day columns.",
        "1923-09-01 のように年から書きます。時刻を続けても構いません。年・月・日の列に分けても書けます。",
    ),
    aliases=("origin date", "event date", "日付", "年月日", "発生年月日", "地震の発生日", "地震発生日"),
)
TIME = Field(
    "time",
    Text("Time", "発生時刻"),
    "raw",
    help=Text("The time of day, or the date and time together.", "時刻、または日付と時刻。"),
    aliases=(
        *("datetime", "date time", "origin time", "event time", "timestamp"),
        *("時刻", "日時", "発生日時", "発震時", "発震時刻", "地震の発生時刻", "地震発生時刻"),
    ),
)
YEAR = replace(
    _time_part("year", Text("Year", "年"), 9999, "yr", "yyyy", "西暦", "発生年"), kind="number", minimum=-9999
)
MONTH = _time_part("month", Text("Month", "月"), 12, "mo", "mon")
DAY = _time_part("day", Text("Day", "日"), 31, "dy", "da", "dd")
HOUR = _time_part("hour", Text("Hour", "時"), 99, "hr", "hh")
MINUTE = _time_part("minute", Text("Minute", "分"), 99, "min", "mi", "mm")
SECOND = replace(_time_part("second", Text("Second", "秒"), 99.99, "sec", "ss"), kind="number")
MAGNITUDE = Field(
    "magnitude",
    sources.MAGNITUDE.label,
    help=Text("A row without one is left out, and counted.", "空欄の行は除外し、その件数を表示します。"),
    aliases=("mag", "m", "mw", "mj", "mjma", "JMA magnitude", "規模", "地震規模"),
    minimum=-9999,
    maximum=9.8,
    digits=1,
)
DEPTH = Field(
    "depth",
    sources.DEPTH.label,
    unit=units.KILOMETRES,
    help=Text(
        "Of the hypocentre; it may be negative downward throughout. Blank takes an assumed depth.",
        "震源の深さ。列全体が下向き負でも構いません。空欄なら仮定の深さを使います。",
    ),
    aliases=("dep", "focal depth", "JMA depth", "震源深さ", "震源の深さ"),
    minimum=-9999,
    maximum=1000,
    digits=0,
)
KIND = replace(
    sources.KIND,
    help=Text(
        "For Si and Midorikawa's equations. Blank takes it from the depth.",
        "司・翠川式で使います。空欄なら深さから決めます。",
    ),
    aliases=(),
    default=None,
)
EVENT_TYPE = Field(
    "type",
    Text("Event type", "事象の種別"),
    "text",
    help=Text(
        "As in USGS ComCat. Explosions, blasts, eruptions, collapses and the like are left out.",
        "USGS ComCat の type 列。爆発・発破・噴火・崩落などは除外します。",
    ),
)
REGION = Field(
    "region",
    Text("Region", "震央地名"),
    "text",
    help=Text("Shown in the list of earthquakes.", "地震の一覧に表示します。"),
    aliases=("place", "location name", "region name", "地名", "地震名", "震源地"),
)
CATALOG = TableSpec(
    "catalog",
    Text("Catalogue", "地震カタログ"),
    (
        DATE,
        TIME,
        LAT,
        LON,
        DEPTH,
        MAGNITUDE,
        REGION,
        KIND,
        EVENT_TYPE,
        YEAR,
        MONTH,
        DAY,
        HOUR,
        MINUTE,
        SECOND,
    ),
    Text(
        "Past earthquakes, one a row, each with a date, an epicentre and a magnitude. "
        "JMA's or ERISA-P's records may be pasted down the first column as they are.",
        "過去の地震を1行に1つ書きます。発生日・緯度・経度・マグニチュードが必要です。"
        "気象庁や ERISA-P の固定長レコードは、先頭の列にそのまま貼り付けられます。",
    ),
    max_rows=MAX_EVENTS,
)


def _fault_end(field: Field, key: str, en: str, ja: str) -> Field:
    return replace(field, key=key, label=Text(en, ja), aliases=(), required=True)


START_LAT = _fault_end(LAT, "start_lat", "Start latitude", "始点緯度")
START_LON = _fault_end(LON, "start_lon", "Start longitude", "始点経度")
END_LAT = _fault_end(LAT, "end_lat", "End latitude", "終点緯度")
END_LON = _fault_end(LON, "end_lon", "End longitude", "終点経度")
FAULTS = TableSpec(
    "faults",
    Text("Faults", "活断層"),
    (START_LAT, START_LON, END_LAT, END_LON),
    Text(
        "Fault traces for the map, a straight piece a row. They do not enter the calculation.",
        "震央分布図に描く活断層を、1行に1つの線分で書きます。計算には使いません。",
    ),
)
