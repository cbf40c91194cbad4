"""The tables of a response analysis: storeys, drift limits and acceleration records."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import curves, units
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text

MAX_STOREYS = 100
MAX_SAMPLES = 1_000_000

_TONNE = units.GRAVITY / 100  # one tonne-force in kN
FORCE = units.symbol(
    "kN", {1.0: "kn", 1e-3: "n", 1e3: "mn", _TONNE: "t tf ton tonf トン", _TONNE / 1e3: "kg kgf"}
)
METRES = units.symbol("m", {1.0: "m", 1e-2: "cm", 1e-3: "mm"})
MILLIMETRES = units.symbol("mm", {1.0: "mm", 10.0: "cm", 1e3: "m"})
RADIANS = units.symbol("rad", {1.0: "rad radian ラジアン", 1e-2: "%", 1e-3: "mrad ‰"})
SECONDS = units.symbol("s", {1.0: "s sec 秒", 1e-3: "ms msec"})
_LEVEL = units.Unit(Text("F", "階"), dict.fromkeys(("f", "fl", "階", "層"), 1.0))

STOREY = Field(
    "storey",
    Text("Storey", "層"),
    "integer",
    _LEVEL,
    Text(
        "Counted upward from 1, the lowest storey above the fixed base. Rows may be in any order.",
        "固定端の直上を 1 として、上に向かって数えます。行の順序は問いません。",
    ),
    aliases=("story", "floor", "level", "階", "階数", "層番号"),
    minimum=1,
    maximum=MAX_STOREYS,
    required=True,
)
WEIGHT = Field(
    "weight",
    Text("Weight", "重量"),
    unit=FORCE,
    help=Text(
        "Lumped at the floor above this storey; not the total that the storey carries.",
        "その層の上の床に集約した重量 Wi。その層が支える重量の合計 ΣWi ではありません。",
    ),
    aliases=("w", "wi", "層重量", "階重量", "質点重量", "地震用重量"),
    minimum=0.001,
    maximum=1e8,
    required=True,
    digits=0,
)
HEIGHT = Field(
    "height",
    Text("Storey height", "階高"),
    unit=METRES,
    help=Text("Floor to floor.", "床から上の床までの高さ。"),
    aliases=("h", "story height", "高さ", "構造階高"),
    minimum=0.1,
    maximum=50,
    required=True,
    digits=2,
)
_POINTS = {
    1: Text("the first corner (cracking)", "第1折点（ひび割れ）"),
    2: Text("the second corner (yield)", "第2折点（降伏）"),
    3: Text("any point on the third branch", "第3勾配上の任意の点"),
}
SHEARS = tuple(
    Field(
        f"shear_{n}",
        Text("Shear {n}", "層せん断力{n}").format(n=n),
        unit=FORCE,
        help=Text("The storey shear at {p}.", "{p}の層せん断力。").format(p=point),
        aliases=(f"q{n}", f"せん断力{n}", f"第{n}折点せん断力", f"第{n}折点耐力"),
        minimum=0.001,
        maximum=1e9,
        required=True,
        digits=0,
    )
    for n, point in _POINTS.items()
)
DRIFTS = tuple(
    Field(
        f"drift_{n}",
        Text("Drift angle {n}", "層間変形角{n}").format(n=n),
        unit=RADIANS,
        help=Text(
            "The drift angle at {p}: 0.005, 0.5% or 1/200 (in Excel, =1/200).",
            "{p}の層間変形角。0.005、0.5%、1/200（Excel では =1/200）のいずれでも書けます。",
        ).format(p=point),
        aliases=(f"r{n}", f"変形角{n}", f"第{n}折点変形角"),
        minimum=1e-7,
        maximum=0.5,
        digits=5,
    )
    for n, point in _POINTS.items()
)
DISPLACEMENTS = tuple(
    Field(
        f"displacement_{n}",
        Text("Displacement {n}", "層間変位{n}").format(n=n),
        unit=MILLIMETRES,
        help=Text(
            "The displacement across the storey at {p}, in place of the drift angle.",
            "{p}の層間変位。層間変形角の代わりに入力できます。",
        ).format(p=point),
        aliases=(f"d{n}", f"δ{n}", f"変位{n}", f"層間変形{n}", f"第{n}折点変位"),
        minimum=1e-4,
        maximum=5000,
        digits=2,
    )
    for n, point in _POINTS.items()
)
STOREYS = TableSpec(
    "storeys",
    Text("Storeys", "層"),
    (
        STOREY,
        WEIGHT,
        HEIGHT,
        SHEARS[0],
        DRIFTS[0],
        SHEARS[1],
        DRIFTS[1],
        SHEARS[2],
        DRIFTS[2],
        *DISPLACEMENTS,
    ),
    Text(
        "A row per storey: its weight, its height, and three points of its pushover curve, each a shear with "
        "a drift angle or a displacement.",
        "1行に1層。重量、階高と、荷重増分解析から求めた骨格曲線の3点（層せん断力と、"
        "層間変形角または層間変位）を書きます。",
    ),
    unique="storey",
    max_rows=MAX_STOREYS,
)

DRIFT_LIMIT = Field(
    "drift_limit",
    Text("Drift limit", "限界層間変形角"),
    unit=RADIANS,
    help=Text(
        "The state is reached when any storey's drift angle reaches this: 0.02, 2% or 1/50 (in Excel, "
        "=1/50).",
        "いずれかの層の層間変形角がこの値に達すると、その被害状態とします。"
        "0.02、2%、1/50（Excel では =1/50）。",
    ),
    aliases=("drift", "limit", "層間変形角", "限界変形角", "変形角", "クライテリア"),
    minimum=1e-5,
    maximum=0.5,
    required=True,
    digits=4,
)
LIMITS = TableSpec(
    "limits",
    Text("Drift limits", "限界変形角"),
    (
        replace(curves.STATE, required=True),
        DRIFT_LIMIT,
        curves.LOSS_RATIO,
        curves.DOWNTIME_RATIO,
        curves.LOSS_LOW,
        curves.LOSS_HIGH,
        curves.GRADE,
    ),
    Text(
        "A row per damage state. Without this table, the usual grades are used, with assumed limits.",
        "1行に1つの被害状態。この表がなければ、限界値を仮定した標準的な被害状態を使います。",
    ),
    unique="state",
    max_rows=curves.MAX_STATES,
)

RECORD = Field(
    "record",
    Text("Motion", "地震波"),
    "text",
    help=Text(
        "The motion's name. A table can hold several, one under another; a blank continues the one above.",
        "地震波の名前。1つの表に複数の波を縦に並べられます。空欄は上の行の続きです。",
    ),
    aliases=("地震波名", "波形名", "記録", "記録名"),
)
TIME = Field(
    "time",
    Text("Time", "時刻"),
    unit=SECONDS,
    help=Text("Rising from row to row.", "行ごとに増加する時刻。"),
    aliases=("t", "時間", "経過時間"),
    minimum=-1e6,
    maximum=1e6,
    required=True,
    digits=3,
)
ACCELERATION = Field(
    "acceleration",
    Text("Acceleration", "加速度"),
    unit=units.ACCELERATION,
    help=Text(
        "One horizontal component, at the building's base. The header may state another unit, such as (g).",
        "建物の基礎に入力する水平1成分。見出しに (g) などの単位を書くこともできます。",
    ),
    aliases=("acc", "accel", "a", "地動加速度", "入力加速度"),
    minimum=-1e5,
    maximum=1e5,
    required=True,
    digits=2,
)
RECORDS = TableSpec(
    "records",
    Text("Records", "地震波"),
    (RECORD, TIME, ACCELERATION),
    Text(
        "Your own acceleration records, a row per sample. Without any, motions are simulated.",
        "お手持ちの加速度波形。1行に1サンプルを書きます。指定がなければ模擬地震動を作成します。",
    ),
    max_rows=MAX_SAMPLES,
)
