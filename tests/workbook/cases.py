"""Seeded input sets that between them use every switch of the workbook."""

import math
import random
from itertools import zip_longest

from eqres_xl.jobs.assess import JOB
from eqres_xl.places.municipalities import municipalities
from eqres_xl.running.runner import run_job
from eqres_xl.spec import buildings, curves
from eqres_xl.spec.graded_constants import GRADES
from eqres_xl.tables.grid import Grid
from eqres_xl.workbook.content import Content

# Where each group of sets ends. The first uses only the cells of format 1, the next those of format 2, and
# the last all. The order in which a set draws its random numbers is part of the set.
PAPER_SETS = 50
OWNERS_SETS = 100
SETS = 140
PARTS = ("equipment", "finish", "other")
METHODS = ("beta", "exact", "factor")
# What the seeds do not come upon: wood with no year, wood with an Is value, and a cost in the wrong unit.
_RARE = {58: {"year": None}, 62: {"is_value": 0.7}, 76: {"cost_total": 2.4e7}}
# And a lone cost of the structure, a site abroad, a year of either code, and the old code with no year.
_RARE |= {
    106: {"cost_structure": 800, "cost_other": None},
    116: {"lat": 41.0, "lon": 29.0, "floor_area": None, "ground": "none"},
    126: {"seismic_code": None, "is_value": None, "qu_qun": None, "loss_model": "standard"},
    132: {"seismic_code": "old"},
}


def curve_rows(rng, name, states, scale=1.0, measure="pgv", last_loss=1.0):
    """Return the rows of a random fragility curve with this many states."""
    medians = sorted(scale * rng.uniform(40, 320) for _ in range(states))
    losses = [*sorted(rng.uniform(0.02, 0.9 * last_loss) for _ in range(states - 1)), last_loss]
    return [
        {
            "curve": name,
            "state": f"D{number}",
            "measure": measure,
            "median": median,
            "log_std": rng.choice([0.02, 0.15, 0.3, 0.5, 0.9, 1.4]),
            "loss_ratio": loss,
            "downtime_ratio": rng.choice([None, 0, rng.random(), 1]),
        }
        for number, (median, loss) in enumerate(zip(medians, losses, strict=True), 1)
    ]


def _with_room_for(states):
    """Return a workbook whose tree has room for this many states in each named branch."""
    rows = []
    for name, count in states.items():
        rows += curve_rows(random.Random(0), name, count)
    return Content({f"{name}_curve": name for name in states}, curves=rows)


# The blank workbook, the one for curves in PGA, and one made for curves with more states.
LAYOUTS = {
    "blank": Content(),
    "pga": Content(measure=curves.PGA),
    "wide": _with_room_for({"foundation": 2, "equipment": 2}),
}


def layout_of(number):
    if number >= PAPER_SETS:
        return "blank"
    return {0: "pga", 1: "wide"}.get(number % 28, "blank")


def lang_of(number):
    layout = layout_of(number)
    if layout == "wide" or (layout == "blank" and number % 2):
        return "ja"
    return "en"


def columns(table, rows):
    """Return a table's rows as entries, with a list of cells under each column's defined name."""
    keys = dict.fromkeys(key for row in rows for key in row)
    return {f"in_{table}_{key}": [row.get(key) for row in rows] for key in keys}


def as_job(entries):
    """The same entries as the assessment's sources, options and overrides, with no workbook in between."""

    def named(prefix):
        return {
            name.removeprefix(prefix): value for name, value in entries.items() if name.startswith(prefix)
        }

    building = {key: [value] for key, value in named("in_").items() if key in buildings.BUILDINGS.by_key}
    if chosen := (entries.get("in_prefecture") or "") + (entries.get("in_municipality") or ""):
        building["address"] = [chosen + (entries.get("in_address") or "")]
    tables = {"buildings": building, "hazard": named("in_hazard_"), "curves": named("in_curves_")}
    sources = {}
    for key, table in tables.items():
        if table:
            rows = map(list, zip_longest(*table.values()))
            sources[key] = Grid([list(table), *rows])
    options = {key: entries.get(f"in_{key}") for key in ("years", "ground", "pml_definition")}
    return sources, options, named("set_")


def assess(sources, options=None, overrides=None):
    (record,) = run_job(JOB, sources, options or {}, overrides=overrides).tables[0].records()
    return record


def _spelled(rng, field, key):
    """A choice by its key or by its label in either language."""
    (choice,) = (choice for choice in field.choices if choice.key == key)
    return rng.choice([key, key.lower(), *choice.label])


def _hazard_table(rng, way, measure, scale):
    count = rng.choice([2, 4, 12, 46, 57])
    levels = sorted(scale * math.exp(rng.uniform(math.log(4), math.log(260))) for _ in range(count))
    at_475 = scale * rng.uniform(30, 80)
    slope = rng.uniform(1.3, 2.6)
    bend = rng.uniform(0, 0.2)
    log_levels = [math.log(level / at_475) for level in levels]
    rates = [math.exp(-slope * x - bend * x * abs(x)) / 475 for x in log_levels]
    if count > 4:
        rates[count // 2] = rates[count // 2 - 1]
        rates[-1] = rates[-2] if rng.random() < 0.5 else rates[-1] / 50
    years = rng.choice([None, 30, 50]) if way == "probability" else None
    values = {
        "rate": rates,
        "probability": [float(f"{-math.expm1(-rate * (years or 1)):.7g}") for rate in rates],
        "return_period": [-1 / math.expm1(-rate) for rate in rates],
    }[way]
    rows = [{measure: level, way: value} for level, value in zip(levels, values, strict=True)]
    if way == "probability":
        rows += [{measure: 0, way: 1}, {measure: 900 * scale, way: 0}, {}]
    rng.shuffle(rows)
    return {**columns("hazard", rows), "in_years": years}


def _structure(rng, number, own_curves):
    method = ("is", "murao", "murao", "curve")[number // 2 % 4]
    cells = {}
    if method == "murao" or rng.random() < 0.5:
        kind = ("RC", "S", "SRC", "RC", "LS")[number % 5]
        cells["structure"] = _spelled(rng, buildings.STRUCTURE, kind)
        cells["year"] = rng.choice([None, 1960, 1971, 1972, "昭和56年", 1982, 1994, 2010])
        named = [_spelled(rng, buildings.PILOTI, key) for key in ("none", "full", "uneven")]
        cells["piloti"] = [*named, 0.85, 0, None, "0.9"][number % 7]
    if method != "murao":
        cells["is_value"] = rng.uniform(0.2, 1.2)
    if method == "curve":
        own_curves += curve_rows(rng, "Frame 1", rng.randint(1, 5))
        cells["structure_curve"] = rng.choice(["Frame 1", "frame 1"])
    return cells


def _components(rng, own_curves):
    cells = {"cost_structure": rng.uniform(50, 5000)}
    for key in ("foundation", *PARTS):
        cells[f"cost_{key}"] = rng.choice([None, 0, rng.uniform(5, 900), rng.uniform(5, 3000)])
        cells[f"{key}_median"] = rng.choice([None, None, rng.uniform(60, 400)])
        cells[f"{key}_log_std"] = rng.choice([None, None, rng.uniform(0.1, 1.2)])
        if rng.random() < 0.15:
            own_curves += curve_rows(
                rng, key, 1, last_loss=1.0 if key == "foundation" else rng.uniform(0.3, 1)
            )
            cells[f"{key}_curve"] = key
    return cells


def _retrofit(rng, number, own_curves):
    own_curves += curve_rows(rng, "after", 3, 1.5) + curve_rows(rng, "braced", 1, 1.5)
    change = [
        {"retrofit_is_value": rng.uniform(0.6, 1.4)},
        {"retrofit_piloti": rng.choice(["none", "なし", 0.95])},
        {"retrofit_structure_curve": "after"},
        {f"retrofit_{key}_median": rng.uniform(150, 500) for key in ("foundation", *PARTS)},
        {f"retrofit_{key}_curve": "braced" for key in ("foundation", *PARTS)},
    ][number // 3 % 5]
    appraisal = {"retrofit_life": rng.choice([None, 45]), "discount_rate": rng.choice([None, 0, 0.02])}
    return {**change, **appraisal, "retrofit_cost": rng.choice([None, 40, 300])}


def _overrides(rng):
    values = {
        "aij_exponent": 0.45,
        "aij_divisor": 12,
        "is_log_std": 0.45,
        "is_median_moderate": 95,
        "is_loss_ratio_slight": 0.03,
        "murao_downtime_ratio_half": 0.5,
        "murao_rc_1981_half_lambda": 4.7,
        "piloti_full": 0.7,
        "equipment_median": 110,
        "avs30_exponent": 0.6,
        "construction_exponent": 0.3,
        "pml_confidence": 0.95,
        "pml_factor": 2.5,
    }
    return {f"set_{key}": value for key, value in values.items() if rng.random() < 0.6}


def _ranged(rng, rows):
    """The same states, most of them with a range of loss round their ratio."""
    for row in rows:
        mean = row["loss_ratio"]
        half = rng.choice([0, 0.3, 0.9, 1]) * min(mean, 1 - mean)
        if half > 0:
            row |= {"loss_low": mean - half, "loss_high": mean + half, "loss_ratio": rng.choice([None, mean])}
    return rows


def _owners_building(rng, number, own_curves):
    kind = ("RC", "S", "W", "SRC", "LS", "RC", "W")[number % 7]
    cells = {
        "structure": _spelled(rng, buildings.STRUCTURE, kind),
        "year": rng.choice([None, 1960, 1971, 1975, 1981, 1989, 1994, 1995, "平成13年", 2015]),
        "is_value": rng.choice([None, None, rng.uniform(0.2, 1.2)]),
        "piloti": rng.choice([None, None, None, "full", 0.85]),
        "isolated": rng.choice([None, None, None, "はい", "no", 1, "なし"]),
        "strength_factor": rng.choice([None, None, 1, 1.25, 1.5]),
        "storeys": rng.choice([None, 3, 15, 16]),
        "ownership": rng.choice([None, 0.35, 1]),
    }
    if number % 5 == 0:
        own_curves += _ranged(rng, curve_rows(rng, "Whole", rng.randint(1, 6)))
        cells["structure_curve"] = "Whole"
    if number % 3 == 0:
        parts = _components(rng, own_curves)
        _ranged(rng, [row for row in own_curves if row["curve"] in PARTS])
        plain = {key: value for key, value in parts.items() if key.startswith("cost_")}
        cells |= parts if number % 2 else plain
        cells["cost_total"] = rng.choice([None, sum(value or 0 for value in plain.values())])
        cells["loss_model"] = rng.choice([None, "graded", "段階損失モデル", None if kind == "W" else "eqres"])
    else:
        cells["cost_total"] = rng.choice([None, rng.uniform(20, 9000), rng.uniform(20, 9000)])
        cells["loss_model"] = "graded"
    if number % 4 == 1:
        changes = [{"retrofit_isolated": "yes"}, {"retrofit_strength_factor": 1.6}]
        other_change = _retrofit(rng, number, own_curves)
        if kind != "W":
            changes += [other_change, other_change]
        cells |= rng.choice(changes)
        cells["retrofit_cost"] = rng.choice([None, 60])
    return cells


def _owners_place(rng, number):
    place = rng.choice(municipalities())
    ways = [
        {"prefecture": place.prefecture, "municipality": place.name},
        {"address": f"{place.full_name}本町1-2-3"},
        {"prefecture": place.prefecture, "municipality": place.name, "address": "本町1-2-3"},
        {"a0": rng.uniform(150, 700), "amplification": rng.uniform(1, 2.6)},
        {"a0": rng.uniform(150, 400), "address": place.full_name},
    ]
    ground = rng.choice([{}, {}, {}, {"ground": "none"}, {"ground": "japan"}, {"avs30": 180}])
    return ways[number // 2 % 5] | ground


def _owners_entries(number):
    rng = random.Random(number)
    own_curves = []
    cells = {
        **_owners_building(rng, number, own_curves),
        **_owners_place(rng, number),
        "construction_days": rng.choice([None, rng.uniform(200, 900)]),
        "daily_loss": rng.choice([None, rng.uniform(0.1, 9)]),
        "return_period": rng.choice([None, None, None, 100, 2500]),
        "scenario_pgv": rng.uniform(15, 260) if number % 9 == 5 else None,
        "pml_method": rng.choice([None, None, None, *METHODS]),
        "target_pml_ratio": rng.choice([None, 0.001, 0.05, 0.1, 0.15, 0.4, 1]),
    }
    values = {
        "graded_top_minor": 0.08,
        "graded_cosmetic_share": 0.3,
        "graded_slight_share": 0.4,
        "graded_code_is": 0.5,
        "graded_isolation_factor": 1.7,
        "wood_top_half": 0.7,
        "is_median_minor": 80,
        "pml_confidence": 0.95,
    }
    constants = {f"set_{key}": value for key, value in values.items() if number % 6 == 2}
    cells |= _RARE.get(number, {})
    return {f"in_{key}": value for key, value in cells.items()} | columns("curves", own_curves) | constants


def _design(rng, number):
    """What only the standard model reads. The dates stand on both sides of each boundary."""
    permits = [
        "1981/5/31",
        "昭和56年6月1日",
        29738,
        29737,
        "S56.6",
        19810531,
        1979,
        "平成元年3月",
        "1975-4-1",
    ]
    cells = {
        "year": (None, 1971, 1972, 1980, 1981, 1982, 1983, 1994, 1995, 2020, None)[number % 11],
        "seismic_code": rng.choice([None, None, None, "new", "旧耐震"]),
        "permit_date": permits[number // 2 % len(permits)] if number % 2 else None,
        "qu_qun": rng.choice([None, None, rng.uniform(1, 1.8)]),
        "zone_factor": rng.choice([None, 0.8, 1.2]),
        "storeys": rng.choice([None, 9, 10, 14, 30, 45]),
        "use": rng.choice(
            [None, "事務所・倉庫", "倉庫・事務所", "Logistics centre", "配送センター", "倉庫以外"]
        ),
        "floor_area": rng.choice([None, rng.uniform(300, 40_000)]),
    }
    if number % 6 == 4:
        cells |= {"cost_total": None, "floor_area": 5200, "cost_other": rng.choice([None, 700])}
    return cells


def _reported(rng, number):
    cells = {"pml_definition": "リスクカーブ基準" if number % 5 == 3 else rng.choice([None, "motion"])}
    if number % 3 != 1:
        cells["reported_pml_ratio"] = rng.choice([0.021, 0.065, 0.149, 0.4])
        cells["reported_by"] = rng.choice([None, "架空リスク"])
    cells["reported_pml_definition"] = rng.choice([None, "motion", "risk_curve"])
    return cells


def _engineers_entries(number):
    rng = random.Random(number)
    own_curves = []
    cells = _owners_building(rng, number, own_curves) | _design(rng, number) | _reported(rng, number)
    cells["loss_model"] = "graded" if number % 13 == 0 else rng.choice(["standard", "標準モデル"])
    for row, grade in zip((row for row in own_curves if row["curve"] == "Whole"), GRADES, strict=False):
        row["grade"] = grade if number % 10 else None
    cells |= _owners_place(rng, number)
    if "a0" not in cells and number % 4 == 0:
        cells |= {"prefecture": "東京都", "municipality": "江東区", "address": None}
    cells |= {
        "construction_days": rng.choice([None, None, 100]),
        "daily_loss": rng.choice([None, rng.uniform(0.1, 9)]),
        "return_period": rng.choice([None, None, None, 200]),
        "scenario_pgv": rng.uniform(15, 160) if number % 9 == 5 else None,
        "pml_method": rng.choice([None, None, None, None, *METHODS]),
        "target_pml_ratio": rng.choice([None, 0.03, 0.1]),
    }
    values = {
        "standard_median_minor": 110,
        "standard_top_finish_minor": 0.2,
        "standard_equipment_days_light": 9,
        "standard_reference_is": 0.75,
        "standard_soft_ground_from": 1.2,
        "standard_share_finish": 0.3,
        "standard_height_from": 8,
    }
    constants = {f"set_{key}": value for key, value in values.items() if number % 7 == 1}
    cells |= _RARE.get(number, {})
    return {f"in_{key}": value for key, value in cells.items()} | columns("curves", own_curves) | constants


def entries(number):
    """What is typed into the workbook for one set, by defined name."""
    if number >= OWNERS_SETS:
        return _engineers_entries(number)
    if number >= PAPER_SETS:
        return _owners_entries(number)
    return _paper_entries(number)


def _paper_entries(number):
    rng = random.Random(number)
    own_curves = []
    layout = layout_of(number)
    cells = {
        "name": f"Set {number}",
        "a0": rng.uniform(120, 420),
        "amplification": rng.choice([None, rng.uniform(0.8, 2.2)]),
        "avs30": rng.choice([None, rng.uniform(150, 700)]),
        "construction_days": rng.choice([None, rng.uniform(200, 900)]),
        "daily_loss": rng.choice([None, rng.uniform(0.1, 9)]),
        "return_period": rng.choice([None, None, 10, 100, 475, 1000, 2500]),
        "scenario_pgv": rng.uniform(15, 160) if number % 6 == 5 else None,
        "pml_method": rng.choice([None, *(_spelled(rng, buildings.PML_METHOD, k) for k in METHODS)]),
        "pml_factor": rng.choice([None, rng.uniform(1.5, 6)]),
    }
    way = ("aij", "probability", "rate", "aij", "return_period", "probability", "aij")[number % 7]
    if layout == "pga":
        own_curves = curve_rows(rng, "S", 4, 10, "pga") + curve_rows(rng, "E", 1, 10, "最大加速度")
        cells |= {"avs30": None, "structure_curve": "S", "equipment_curve": "E"}
        cells |= {"cost_structure": 500, "cost_equipment": 300}
        table = _hazard_table(rng, "rate", "pga", 10)
    else:
        cells |= _structure(rng, number, own_curves) | _components(rng, own_curves)
        if number % 3 == 2:
            cells |= _retrofit(rng, number, own_curves)
        table = {} if way == "aij" else _hazard_table(rng, way, "pgv", 1)
    if layout == "wide":
        own_curves += curve_rows(rng, "piles", 2, last_loss=1.0 if number == 1 else 0.8)
        own_curves += curve_rows(rng, "plant", 2)
        cells |= {"foundation_curve": "piles", "equipment_curve": "plant"}
        cells |= {"cost_foundation": 120, "cost_equipment": 400}
    if cells["scenario_pgv"] and not table:
        cells["a0"] = rng.choice([None, 200]) if number != 17 else None
    cells["target_pml_ratio"] = None if layout == "pga" else (None, 0.02, 0.15, 0.3, 0.6)[number % 5]
    constants = _overrides(rng) if number % 5 == 3 else {}
    return (
        {f"in_{key}": value for key, value in cells.items()}
        | table
        | columns("curves", own_curves)
        | constants
    )
