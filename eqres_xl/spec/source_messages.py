"""What the reader of source tables says."""

from __future__ import annotations

from eqres_xl.spec.text import Text

POINT_NEEDS = Text("A point source needs its latitude and longitude.", "点震源には緯度と経度が必要です。")
AREA_NEEDS = Text("An area needs the coordinates of its corners.", "領域震源には頂点の座標列が必要です。")
FAULT_NEEDS = Text(
    "A fault needs its dip and width, and its upper edge: either coordinates, or latitude, longitude, strike "
    "and length.",
    "断層には、傾斜角と幅のほか、上端の位置（座標列、または緯度・経度・走向・長さ）が必要です。",
)
NOT_FOR_SHAPE = Text(
    "This does not apply to the row's shape. Clear it, or change the shape; a fault needs a dip.",
    "この行の形状では使わない値です。空欄にするか、形状を変更してください（断層には傾斜角が必要です）。",
)
EDGE_TWICE = Text(
    "The coordinates already fix the strike and length. Clear one or the other.",
    "走向と長さは座標列から決まります。どちらか一方を空欄にしてください。",
)
ONE_MAGNITUDE = Text(
    "Give either one magnitude, or the least and greatest magnitudes with a b-value.",
    "マグニチュードを1つ、または最小・最大マグニチュードと b値の組の、どちらか一方を入力してください。",
)
EMPTY_RANGE = Text(
    "The greatest magnitude must be above the least.",
    "最大マグニチュードは最小マグニチュードより大きくしてください。",
)
ONE_RATE = Text(
    "Give either the annual rate or the mean interval.",
    "年発生頻度と平均発生間隔の、どちらか一方を入力してください。",
)
RENEWAL_NEEDS = Text(
    "A renewal (BPT) source needs its mean interval and the year of its last earthquake, and no rate.",
    "更新過程（BPT）の震源には、年発生頻度ではなく、平均発生間隔と最新発生年を入力してください。",
)
FUTURE = Text(
    "This is after {year:g}, the year of the evaluation. Correct it, or set the constant renewal_start_year.",
    "評価基準年（{year:g}年）より後の年です。修正するか、定数 renewal_start_year を変更してください。",
)
BAD_COORDINATES = Text(
    'Write pairs of latitude and longitude, latitude first, as in "35.0 139.0; 35.5 139.2": at least 2 '
    "points for a fault and 3 for an area.",
    "「35.0 139.0; 35.5 139.2」のように、緯度・経度の順の組で入力してください。断層は2点以上、領域は3点以上が必要です。",
)
LONG_COORDINATES = Text(
    "A source may have up to {points} points and span up to {km:,} km. Check the coordinates, or split it.",
    "1つの震源は {points} 点、{km:,} km までです。座標を確認するか、震源を分割してください。",
)
NO_AREA = Text(
    "These corners enclose no area. List them in order round the edge.",
    "この頂点では領域ができません。外周に沿った順に入力してください。",
)
TOO_MANY = Text(
    "By this row the sources expand into more than {limit:,} events. Use fewer sources, or raise the "
    "constants area_step, rupture_step or magnitude_step.",
    "この行までで、震源を展開した地震の数が上限の {limit:,} を超えます。震源を減らすか、"
    "定数 area_step・rupture_step・magnitude_step を大きくしてください。",
)
ROW = Text("Row {row}", "{row}行目")
UNNAMED = Text("Unnamed sources", "名前のない震源")
