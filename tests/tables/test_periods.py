"""A hazard table's period and unit, wherever its sheet states them."""

import math

import pytest

from eqres_xl import InputError
from eqres_xl.spec.errors import Findings
from eqres_xl.tables.files import text_book
from eqres_xl.tables.hazard import load_hazard

LEVELS, RATES = [10, 20, 40, 80], [0.02, 0.005, 0.00125, 0.0003]
POINTS = [(level, -math.expm1(-30 * rate)) for level, rate in zip(LEVELS, RATES, strict=True)]
PLAIN = "最大速度,超過確率"


def load(top, row="{pgv},{p}", bottom="", years=None):
    rows = [row.format(pgv=pgv, p=p, metres=pgv / 100, percent=100 * p) for pgv, p in POINTS]
    findings = Findings()
    curve = load_hazard(text_book("\n".join([top, *rows, bottom]), "hazard.csv"), years, findings)
    return curve, " ".join(warning.en for warning in findings.warnings)


@pytest.mark.parametrize(
    "layout",
    [
        *(
            [f"{title}\n{PLAIN}"]
            for title in ("三十年超過確率", "対象期間,30", "期間(年),30", "T = 30", "30ヵ年")
        ),
        [f"2024年版 30年確率\n{PLAIN}"],
        [f"Exposure time: 30\n{PLAIN}"],
        [f"再現期間475年の検討（今後３０年以内）\n{PLAIN}"],
        *([f"最大速度,{name}"] for name in ("30年超過確率", "超過確率(30)", "Probability (30 yrs)")),
        ["最大速度,超過確率\ncm/s,30年"],
        ["最大速度,超過確率(30年・%)", "{pgv},{percent}"],
        ["最大速度,超過確率\n(cm/s),(%/30年)", "{pgv},{percent}"],
        [f"{PLAIN},対象期間(年)", "{pgv},{p},30"],
        [f"{PLAIN},備考", "{pgv},{p},30年"],
        [f"{PLAIN},,今後30年", "{pgv},{p},,"],
        [PLAIN, "{pgv},{p}", "※確率は30年間の値"],
        [f"30年間のハザード曲線(m/s)\n{PLAIN}", "{metres},{p}"],
    ],
)
def test_the_period_is_found(layout):
    ((levels, rates),) = load(*layout)[0].points
    assert levels == pytest.approx(LEVELS) and rates == pytest.approx(RATES)


@pytest.mark.parametrize(
    ("top", "bottom", "years", "cause"),
    [
        (f"50年超過確率\n{PLAIN}", "参考:30年確率は別紙", None, "several periods"),
        (f"今後30年\n{PLAIN}", "", 50, "for 30 years, but 50"),
        ("最大速度,年超過確率(×10-3)", "", None, "multiples of something"),
    ],
)
def test_a_doubtful_period_is_refused(top, bottom, years, cause):
    with pytest.raises(InputError, match=cause):
        load(top, bottom=bottom, years=years)


@pytest.mark.parametrize(
    ("top", "at_surface"),
    [
        ("地表最大速度,30年超過確率", True),
        ("地表面のハザード曲線\n最大速度,30年超過確率", True),
        ("工学的基盤最大速度,30年超過確率", False),
    ],
)
def test_a_curve_at_the_surface_is_known_and_said_to_be(top, at_surface):
    curve, warnings = load(top)
    assert curve.at_surface == ("no site amplification" in warnings) == at_surface


def test_openquakes_curves():
    lines = [
        "#,,\"kind='mean', investigation_time=30.0, imt='PGV'\"",
        ",".join(["lon,lat", *(f"poe-{level}" for level in LEVELS)]),
        ",".join(["135.5,34.7", *(str(p) for _, p in POINTS)]),
    ]
    assert load_hazard(text_book("\n".join(lines), "oq.csv"), None, Findings()).points[0][1] == pytest.approx(
        RATES
    )
    with pytest.raises(InputError, match="investigation_time"):
        load_hazard(text_book("\n".join(lines[1:]), "oq.csv"), None, Findings())
