"""The hazard sheet: which hazard applies, the motion at the return period, and the user's table."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import buildings, curves, intensity, results, sites
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text
from eqres_xl.tables.building_workbook import ORIGIN_NAME, input_name
from eqres_xl.workbook import figures, titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import first_of, level_at, or_else, points_reached, rate_at, rate_of_period
from eqres_xl.workbook.page import MOTION, PERCENT, SMALL, Page
from eqres_xl.workbook.user_tables import HAZARD_TITLE, hazard_fields, write_carried, write_user_table

_WIDTHS = (19, 19, 19, 19, 44)
_NOTE = Text(
    "The hazard is your own table below, if there is one; otherwise the AIJ 1993 law, if A0 is given; "
    "otherwise the Japan model's curve for the place. Surface motion is the bedrock motion times the site "
    "amplification.",
    "下の表に独自の入力があればそれを、なければ A0 と荷重指針（1993）の式を、A0 もなければその場所の"
    "日本モデルの曲線を使います。地表の揺れ = 基盤の揺れ × 地盤増幅率。",
)
_TABLE_NOTE = Text(
    "Paste bedrock motions as values, with one of the three columns beside them, in any order. Between rows "
    "the curve is straight on log-log axes, and beyond its ends it goes on at the end slopes.",
    "基盤の揺れと、右の3列のうちいずれか1列を値として貼り付けます。行の順序は問いません。"
    "点の間は両対数で直線補間し、範囲外は端の傾きで延長します。",
)
_YEARS = replace(
    curves.YEARS,
    help=Text(
        "Such as 30 or 50 for J-SHIS. Blank means that the probabilities are annual.",
        "J-SHIS なら 30 または 50。空欄なら1年あたりの確率です。",
    ),
)
_ORIGIN = Field(
    ORIGIN_NAME,
    Text("Source of the table", "表の出典"),
    "text",
    help=Text("Shown on the results page.", "評価結果に表示します。"),
)
_MODEL_CURVE_NOTE = Text(
    "This table is the curve ({source}) for the place that the workbook was made for, at latitude {lat:.4f}, "
    "longitude {lon:.4f}. It is not used once the place is changed, or A0 is entered.",
    "この表は、ブック作成時の位置（緯度 {lat:.4f}・経度 {lon:.4f}）の曲線（{source}）です。"
    "位置を変えた場合や A0 を入力した場合は使いません。",
)
_CHANCE_YEARS = 30
_CHANCES = {"5-": "5_lower", "5+": "5_upper", "6-": "6_lower", "6+": "6_upper"}


def write_hazard(page: Page, content: Content) -> None:
    """Write the motion and its chart, the JMA intensity, and the hazard table to fill in."""
    page.start(titles.HAZARD, _NOTE, _WIDTHS)
    page.status(3, len(_WIDTHS))
    _write_motion(page, content, 4)
    page.chart(figures.hazard_curve(page, content), 4, 4, 11, 2)
    top = _write_intensity(page, 16) + 1
    page.section(top, HAZARD_TITLE, len(_WIDTHS))
    page.text(top + 1, 1, _TABLE_NOTE, "note", len(_WIDTHS))
    for row, field, name, value in (
        (top + 2, _YEARS, input_name(_YEARS), content.inputs.get(_YEARS.key)),
        (top + 3, _ORIGIN, _ORIGIN.key, content.hazard_origin),
    ):
        page.text(row, 1, field.heading, "label", 2)
        page.inputs(row, 3, field, name, [value], span=2)
        page.text(row, 5, field.help, "hint", side="left", indent=1)
    if content.model is not None and content.place:
        sources = results.HAZARD_SOURCE.choice_labels
        source = sources[content.model_source]
        label = _MODEL_CURVE_NOTE.format(source=source, lat=content.place.lat, lon=content.place.lon)
        cell = page.formula(top + 4, 1, page.say(label), style="text", when="model_curve", span=len(_WIDTHS))
        page.alert(cell.coordinate, f'{cell.coordinate}<>""')
        page.height(top + 4, 36)
    fields = hazard_fields(content)
    header = write_carried(page, content, top + 5, curves.HAZARD, len(_WIDTHS))
    page.repeat_header(header, freeze=False)
    write_user_table(page, header, curves.HAZARD, fields, content.hazard, content.hazard_rows)


def _write_intensity(page: Page, top: int) -> int:
    """Write the motion's JMA intensity, and the chance of each strong class. Return the next row."""
    intercept = intensity.INTENSITY_INTERCEPT.value
    slope = intensity.INTENSITY_SLOPE.value
    page.section(top, Text("JMA intensity at the surface", "地表の震度"), len(_WIDTHS))
    label = Text("At that motion: {a:g} + {b:g} log PGV", "上記の揺れの計測震度 = {a:g} + {b:g} log PGV")
    page.text(top + 1, 1, label.format(a=intercept, b=slope), "label", 2)
    value = f"{intercept:g}+{slope:g}*LN(motion)/LN(10)"
    when = "AND(ready,works_in_pgv,N(motion)>0)"
    page.formula(top + 1, 3, value, "0.00", when=when, name="motion_intensity")
    starts = list(zip(intensity.CLASSES[1:], intensity.BOUNDS, strict=True))
    reached = [
        (f"motion_intensity+1E-9>={start:g}", page.say(choice.label)) for choice, start in starts[::-1]
    ]
    class_label = first_of(reached, page.say(intensity.CLASSES[0].label))
    page.formula(top + 1, 4, class_label, when=when, name="motion_intensity_class", side="center")
    label = Text(
        "Chance of {c} or more in {n} years (Poisson)", "{n}年以内に震度{c}以上となる確率（ポアソン過程）"
    )
    strong_classes = [(choice, start) for choice, start in starts if choice.key in _CHANCES]
    for row, (choice, start) in enumerate(strong_classes, top + 2):
        page.text(row, 1, label.format(c=choice.label, n=_CHANCE_YEARS), "label", 2)
        rate = rate_at(f"10^(({start:g}-{intercept:g})/{slope:g})")
        chance = f"1-EXP(-{_CHANCE_YEARS}*{rate})"
        name = f"chance_{_CHANCES[choice.key]}"
        page.formula(row, 3, chance, PERCENT, when="AND(annual_ready,works_in_pgv)", name=name)
    return row + 1


def _write_motion(page: Page, content: Content, first: int) -> None:
    """Write the steps from the return period to the motion for NEL and PML."""
    surface = figures.motion_field(content)
    bedrock = Text("Bedrock {m}", "基盤の{m}").format(m=content.measure.heading)
    at_period = Text("{m} at the return period", "再現期間に対応する{m}")
    lines = [
        (results.HAZARD_SOURCE.label, page.label_of(results.HAZARD_SOURCE, "hazard_source"), "", "", "ready"),
        (buildings.RETURN_PERIOD.heading, "use_return_period", "#,##0", "", "annual_ready"),
        (curves.RATE.heading, rate_of_period("use_return_period"), SMALL, "period_rate", "annual_ready"),
        (
            Text("Points of the curve at least as frequent", "その頻度以上の曲線上の点の数"),
            points_reached("period_rate"),
            "0",
            "period_point",
            "annual_ready",
        ),
        (bedrock, level_at("period_rate", "period_point"), MOTION, "period_bedrock", "annual_ready"),
        (sites.AMPLIFICATION.label, "use_amplification", "0.00", "", "annual_ready"),
        (
            at_period.format(m=surface.label),
            "period_bedrock*use_amplification",
            MOTION,
            "period_motion",
            "annual_ready",
        ),
        (buildings.SCENARIO_PGV.heading, "read_scenario_pgv", MOTION, "", "ready"),
    ]
    page.section(first, Text("The motion for NEL and PML", "NEL・PML の前提とする揺れ"), 3)
    for row, (label, formula, cell_format, name, when) in enumerate(lines, first + 1):
        page.text(row, 1, label, "label", 2)
        page.formula(row, 3, formula, cell_format, when=when, name=name, side="right").alignment = page.SHRUNK
        page.height(row, 24)
    page.text(row + 1, 1, surface.heading, "label", 2)
    motion = or_else("read_scenario_pgv", "period_motion")
    page.result(row + 1, 3, surface, f"out_{surface.key}", motion, "ready", "result")
    page.name("motion", row + 1, 3)
    page.height(row + 1, 24)
    field = results.LOSS_PGV
    page.text(row + 2, 1, field.heading, "label", 2)
    page.result(row + 2, 3, field, f"out_{field.key}", "loss_motion", "works_in_pgv")
    page.height(row + 2, 24)
