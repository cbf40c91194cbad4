"""What users are told about their sources and their choice of model."""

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
    "「35.0 139.0; 35.5 139.2」のように、緯度・経度の順の組で入力してください。"
    "断層は2点以上、領域は3点以上が必要です。",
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
ALREADY_THERE = Text(
    'There is already a source named "{name}". This one is added to it and does not replace it; rename or '
    "remove it if they are the same fault.",
    "「{name}」という震源はすでにあります。この震源は置き換えではなく追加になるため、"
    "同じ断層であれば二重計上です。名前を変えるか、行を削除してください。",
)
ROW = Text("Row {row}", "{row}行目")
UNNAMED = Text("Unnamed sources", "名前のない震源")

WRONG_MEASURE = Text(
    "{model} gives {gives}, but {needs} is needed here. Choose a model of that measure.",
    "{model} は{gives}の式ですが、ここでは{needs}が必要です。その指標の距離減衰式を選んでください。",
)
WHICH_EQUATION = Text(
    "The table holds several equations. Name the one to use: {names}.",
    "距離減衰式の表に複数の式があります。使う式を指定してください: {names}。",
)
NOT_JAPANS_MODEL = Text(
    "The Japan model was built and checked for si-midorikawa-pgv. With {model} its results are unchecked, "
    "and its moment magnitudes, up to 9.1, are used as they are.",
    "日本モデルは si-midorikawa-pgv を前提に作成・検証しています。{model} での結果は未検証で、"
    "モーメントマグニチュード（最大 9.1）をそのまま式に入れています。",
)
NO_SITE_TERM = Text(
    "{model} has no rule for AVS30, which is therefore ignored. Give the site amplification instead.",
    "{model} には AVS30 による補正式がないため、AVS30 は無視しました。地盤増幅率を指定してください。",
)
ARV_IS_FOR_PGV = Text(
    "J-SHIS's amplification is that of PGV over Vs 400 bedrock, and does not suit {model}. "
    "Leave the files out.",
    "J-SHIS の増幅率は Vs 400 の工学的基盤に対する最大速度の値で、{model} には使えません。"
    "ファイルの指定を外してください。",
)
INTERPOLATED = Text(
    "With so many places, the Japan model's background earthquakes are interpolated from a 5 km grid; "
    "motions may differ from a single site's usually by under 1%, and at worst by some 7%.",
    "地点数が多いため、日本モデルの背景地震は約5 km格子から補間しています。"
    "1地点ずつの計算との差は通常1%未満、最大で7%程度です。",
)
NOT_COVERED = Text(
    "The J-SHIS files give no amplification for {n:,} of the rows (water, or a mesh not supplied), so 1 is "
    "used. The first are: {ids}.",
    "{n:,} 行は J-SHIS のファイルに増幅率がない（水域、または未指定のメッシュ）ため、1 としました。"
    "該当する ID の例: {ids}。",
)
STAIRCASE = Text(
    "Without scatter, the top of a curve depends on how finely the sources are divided. Check it with "
    "smaller constants, such as rupture_step=0.1 and magnitude_step=0.01.",
    "ばらつきなしの計算では、曲線の上端が震源の分割の細かさに左右されます。"
    "定数を小さくして（例: rupture_step=0.1、magnitude_step=0.01）確認してください。",
)
