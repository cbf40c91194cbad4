"""The worksheet functions for portfolios."""

from __future__ import annotations

from typing import Any

from eqres_xl.jobs.portfolio import JOB
from eqres_xl.spec.text import Text

from ..declare import Example, Function
from ..job_function import PLACE_KEYS, job_function

# All the functions end in these arguments, so that the same ones give the same simulation.
_SETTINGS = (
    *("columns", "correlation", "sources", "model", "curves", "reference_period", "samples", "seed"),
    *("equations", "truncation", "max_distance"),
)
_LAST = ("loss_model", *PLACE_KEYS, "extra_sources", "pml_definition", "storey_table")
_BUILDINGS = [
    ["id", "lat", "lon", "is_value", "cost_structure", "loss_model"],
    ["A", 35, 135, 0.01, 60, "eqres"],
    ["B", 35, 135, 0.01, 40, "eqres"],
]
_EARTHQUAKE = [["name", "rate", "lat", "lon", "depth", "magnitude"], ["Q", 0.01, 35, 135, 1, 8]]
_COVER = [["treatment", "action", "deductible", "share"], ["X", "insure", 20, 0.5]]
_BY_HAND = Text(
    "Two invented buildings, worth 60 and 40, that are sure to be lost in an earthquake of rate 0.01.",
    "年発生頻度 0.01 の地震で確実に全損する、価格 60 と 40 の架空の2棟。",
)


def _declare(
    name: str,
    help: Text,
    *,
    result: str,
    arguments: dict[str, Any],
    column: str,
    expected: float,
    row: int = 2,
    last: tuple[str, ...] = (),
) -> Function:
    """Declare a function that spills the portfolio job's table with the key `result`.

    `arguments` holds the function's own arguments, with their values in its example. That example gives
    `expected` in this `column` and `row`, where the header is row 1.
    """
    values = (_BUILDINGS, *arguments.values(), column, None, _EARTHQUAKE)
    example = Example(values, expected, _BY_HAND, at=(row, 1), tolerance=1e-4)
    keys = ["buildings", *arguments, *_SETTINGS]
    return job_function(name, help, JOB, keys, example=example, result=result, last=(*_LAST, *last))


PORTFOLIO = _declare(
    "EQRES_PORTFOLIO",
    Text(
        "A portfolio's loss by return period, with its standard error, tail value at risk, "
        "diversification effect and business loss.",
        "ポートフォリオの再現期間ごとの損失額を、標準誤差・テールVaR・分散効果・営業損失とともに返します。",
    ),
    result="losses",
    arguments={"return_periods": 475},
    column="loss",
    expected=100,
)
PML = _declare(
    "EQRES_PORTFOLIO_PML",
    Text(
        "A portfolio's AEL, probable loss, scenario PML (the 90% loss in the 475-year earthquake), and its "
        "PML by the chosen definition.",
        "ポートフォリオの AEL、確率的損失 PL、シナリオPML（再現期間475年の地震での90%非超過損失）と、"
        "指定した定義の PML を返します。",
    ),
    result="portfolio",
    arguments={},
    column="scenario_pml",
    expected=100,
)
BUILDINGS = _declare(
    "EQRES_PORTFOLIO_BUILDINGS",
    Text(
        "Each building's AEL and probable loss, and its share of the portfolio's AEL and tail.",
        "建物ごとの AEL・確率的損失 PL と、ポートフォリオの AEL・テールへの寄与率を返します。",
    ),
    result="buildings",
    arguments={},
    column="tail_share",
    expected=0.6,
)
EVENTS = _declare(
    "EQRES_PORTFOLIO_EVENTS",
    Text(
        "A portfolio's event loss table: the rate and mean loss of the earthquakes that add most to AEL.",
        "ポートフォリオのイベント損失表（AEL への寄与が大きい地震の発生頻度と平均損失）を返します。",
    ),
    result="events",
    arguments={"event_rows": 10},
    column="ael",
    expected=1,
)
SCENARIO = _declare(
    "EQRES_PORTFOLIO_SCENARIO",
    Text(
        "The percentiles of a portfolio's loss, and of the number of damaged buildings, "
        "in a given earthquake.",
        "想定地震でのポートフォリオの損失額と被害棟数を、非超過確率ごとに返します。",
    ),
    result="scenario_losses",
    arguments={"scenario": "Q"},
    column="damaged",
    expected=2,
)
SITES = _declare(
    "EQRES_PORTFOLIO_SITES",
    Text(
        "Each building's intensity, loss and downtime in scenarios or from observed intensities, in the "
        "order in which to inspect.",
        "想定地震または観測震度による建物ごとの震度・損失・停止日数を、点検の優先順に返します。",
    ),
    result="site_losses",
    arguments={"scenario": "Q", "observed": None},
    column="mean_loss_ratio",
    expected=1,
)
TREATMENTS = _declare(
    "EQRES_PORTFOLIO_TREATMENTS",
    Text(
        "A portfolio's loss, PML and AEL as it is and after each retrofit, move, policy, sale or purchase, "
        "with their net benefits and ranks.",
        "現状と、耐震補強・移転・地震保険・売却・取得の各対策後の損失額・PML・AEL を、"
        "純便益と順位とともに返します。",
    ),
    result="treatments",
    arguments={"treatments": _COVER},
    column="retained_loss",
    expected=60,
    row=3,
    last=("budget",),
)
MARGINAL = _declare(
    "EQRES_PORTFOLIO_MARGINAL",
    Text(
        "How far a portfolio's PML would fall if each building alone were sold.",
        "建物を1棟ずつ売却した場合の、ポートフォリオPML の低減額を返します。",
    ),
    result="marginal_effects",
    arguments={},
    column="marginal_pml",
    expected=60,
)
DISCLOSURE = _declare(
    "EQRES_PORTFOLIO_DISCLOSURE",
    Text(
        "Each building's PML in yen with its assessor, regional subtotals, and the cover needed above a "
        "threshold.",
        "建物ごとの PML（金額・比率）と評価者、地域別の小計、基準値を超える額を返します。",
    ),
    result="disclosure",
    arguments={"pml_threshold": 0.25},
    column="cover_needed",
    expected=45,
    last=("as_of",),
)
CHANGES = _declare(
    "EQRES_PORTFOLIO_CHANGES",
    Text(
        "Which sales, purchases and other changes since an earlier list moved a portfolio's PML.",
        "前回の物件一覧からの売却・取得などの変更ごとに、ポートフォリオPML の増減を返します。",
    ),
    result="changes",
    arguments={"earlier": _BUILDINGS[:2]},
    column="pml_change",
    expected=40,
    row=4,  # the purchase, after the earlier PML and the part that is the method's
)
