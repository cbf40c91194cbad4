"""The sheets in their order: the input and the report, the paper's flow, then the hidden workings."""

from __future__ import annotations

from eqres_xl.reports.conditions import ASSUMPTIONS_TITLE
from eqres_xl.spec.text import Text

INPUT = Text("Input", "入力")
HAZARD = Text("Hazard", "ハザード")
FRAGILITY = Text("Fragility", "フラジリティ")
CALCULATION = Text("Calculation", "計算書")
DISTRIBUTION = Text("Loss distribution", "損失の分布")
RESULTS = Text("Results", "評価結果")
RETROFIT = Text("Retrofit", "補強")
ASSUMPTIONS = ASSUMPTIONS_TITLE

CHECKS = Text("Checks", "入力チェック")
TABLES = Text("Tables as read", "表の読み取り")
ANNUAL = Text("Annual loss", "年間損失")
RISK = Text("Risk curve", "リスクカーブ")
LOSS = Text("Loss function", "ロス関数")
SENSITIVITY = Text("Sensitivity", "感度")
REQUIRED_IS = Text("Required Is", "必要Is値")
RETROFIT_TREE = Text("Retrofit tree", "補強後のツリー")
RETROFIT_ANNUAL = Text("Retrofit annual loss", "補強後の年間損失")
RETROFIT_DISTRIBUTION = Text("Retrofit distribution", "補強後の損失の分布")
COMPARISON_STATES = Text("Comparison states", "比較用の被害状態")
COMPARISON_TREE = Text("Comparison tree", "比較用のツリー")
COMPARISON_DISTRIBUTION = Text("Comparison distribution", "比較用の損失の分布")
TRIAL_STATES = Text("Required Is states", "必要Is値の被害状態")
TRIAL_TREE = Text("Required Is tree", "必要Is値のツリー")
CURVES = Text("List of curves", "曲線の一覧")
FIT = Text("Fit to a reported PML", "PML値への調整")
MUNICIPALITIES = Text("Municipalities", "市区町村")

SHOWN = (INPUT, RESULTS, CALCULATION, HAZARD, FRAGILITY, DISTRIBUTION, RETROFIT, ASSUMPTIONS, CHECKS)
HIDDEN = (
    *(CURVES, TABLES, ANNUAL, RISK, LOSS, SENSITIVITY, FIT),
    *(REQUIRED_IS, TRIAL_STATES, TRIAL_TREE),
    *(RETROFIT_TREE, RETROFIT_DISTRIBUTION, RETROFIT_ANNUAL),
    *(COMPARISON_STATES, COMPARISON_TREE, COMPARISON_DISTRIBUTION),
    MUNICIPALITIES,
)
