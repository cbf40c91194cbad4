"""Missing and bad input, each with words that its message must hold."""

from tests.workbook.cases import columns

SOUND = {"in_a0": 200, "in_is_value": 0.56, "in_cost_structure": 197, "in_cost_equipment": 190}
NO_PARTS = {"in_cost_structure": None, "in_cost_equipment": None}
STANDARD = {"in_loss_model": "standard"}
PLACED = {"in_a0": None, "in_prefecture": "東京都", "in_municipality": "千代田区"}


def hazard(levels, **frequencies):
    return {"in_hazard_pgv": levels} | {f"in_hazard_{key}": values for key, values in frequencies.items()}


def curve(*changes, user="structure"):
    rows = [{"curve": "C", "median": 90, "log_std": 0.5, "loss_ratio": 1} | change for change in changes]
    return columns("curves", rows) | {f"in_{user}_curve": "C"}


# Refused by the engine too.
BAD_INPUTS = {
    "nothing": (dict.fromkeys(SOUND), "Choose the prefecture"),
    "paper's model with no costs by component": (
        NO_PARTS | {"in_loss_model": "eqres"},
        "needs costs by component",
    ),
    "total of zero": (NO_PARTS | {"in_cost_total": 0}, "add up to 0"),
    "total that is not the sum": ({"in_cost_total": 400}, "not the sum"),
    "unknown model": ({"in_loss_model": "hazus"}, "Loss model: Choose"),
    "isolation in words": ({"in_isolated": "perhaps"}, "yes or no"),
    "half a storey": ({"in_storeys": 2.5}, "whole number"),
    "ownership above all": ({"in_ownership": 50}, "up to 100%"),
    "Is for a wooden retrofit": ({"in_structure": "W", "in_retrofit_is_value": 0.8}, "do not apply to wood"),
    "ranges that fall": ({"set_graded_top_minor": 0.02}, "at least that of the state before"),
    "prefecture alone": (PLACED | {"in_municipality": None}, "Municipality: Choose"),
    "another prefecture's town": (PLACED | {"in_prefecture": "大阪府"}, "Municipality: Choose"),
    "no such address": ({"in_a0": None, "in_address": "東京都*区"}, "no municipality at its start"),
    "half a position": ({"in_a0": None, "in_lat": 35.68}, "both latitude and longitude"),
    "state with no loss": (curve({"loss_ratio": None}), "has no loss"),
    "half a range": (curve({"loss_ratio": None, "loss_low": 0.2}), "or neither"),
    "range reversed": (curve({"loss_ratio": None, "loss_low": 0.4, "loss_high": 0.2}), "below the lowest"),
    "loss off its range's middle": (curve({"loss_low": 0.2, "loss_high": 0.4}), "middle"),
    "permit that is no date": (STANDARD | {"in_permit_date": "spring"}, "Enter a date"),
    "permit of 1981 with no month": (STANDARD | {"in_permit_date": "昭和56年"}, "the month decides"),
    "risk curve with no hazard": (
        {"in_a0": None, "in_scenario_pgv": 50, "in_pml_definition": "risk_curve"},
        "needs a hazard",
    ),
    "scenario PML on A0": ({"in_pml_definition": "scenario"}, "cannot find a scenario PML"),
    "reported PML as a percentage": ({"in_reported_pml_ratio": 6.5}, "up to 100%"),
    "shares above the whole": (NO_PARTS | {"set_standard_share_finish": 0.7}, "over 100%"),
    "zero cost": ({"in_cost_structure": 0, "in_cost_equipment": 0}, "add up to 0"),
    "negative cost": ({"in_cost_finish": -5}, "Finish cost: Enter a number"),
    "cost in words": ({"in_cost_finish": "about 40"}, "Finish cost: Enter a number"),
    "no fragility": ({"in_is_value": " "}, "enter an Is value"),
    "Is of zero": ({"in_is_value": 0}, "Is value: Enter a number"),
    "Is as a percentage": ({"in_is_value": 56}, "up to 10"),
    "Is like a date": ({"in_is_value": "1/2"}, "Is value: Enter a number"),
    "Is of TRUE": ({"in_is_value": True}, "Is value: Enter a number"),
    "error cells": (
        dict.fromkeys(("in_a0", "in_name", "in_piloti", "set_pml_confidence"), "=1/0"),
        "holds an error",
    ),
    "unknown type": ({"in_structure": "brick"}, "Choose one of"),
    "wood": ({"in_structure": "木造", "in_loss_model": "eqres"}, "no curves for wood"),
    "year of two digits": ({"in_year": 75}, "Enter a year"),
    "piloti above 1": ({"in_piloti": 1.2}, "Piloti: Choose"),
    "unknown method": ({"in_pml_method": "mean"}, "PML method: Choose"),
    "period of a year": ({"in_return_period": 1}, "2 or more"),
    "no amplification": ({"in_amplification": 0}, "above 0"),
    "log std of zero": ({"in_equipment_log_std": 0}, "Equipment log std"),
    "retrofit cost alone": ({"in_retrofit_cost": 30}, "what the retrofit changes"),
    "bad retrofit": ({"in_retrofit_is_value": -1}, "after retrofit: Enter"),
    "constant in words": ({"set_is_log_std": "wide"}, "Assumptions"),
    "constant out of range": ({"set_pml_confidence": 90}, "Assumptions"),
    "rising hazard": (hazard([10, 20, 40], rate=[0.1, 0.01, 0.02]), "Row 30: A stronger motion"),
    "hazard back from zero": (hazard([10, 20, 30, 40], rate=[0.1, 0, 0.02, 0.01]), "A stronger motion"),
    "one point": (hazard([10], rate=[0.1]), "at least two rows"),
    "flat hazard": (hazard([10, 20], rate=[0.1, 0.1]), "never falls"),
    "half a point": (hazard([10, 20, 30], rate=[0.1, 0.01]), "Row 31: Enter a probability"),
    "level twice": (hazard([10, 20, 20], rate=[0.1, 0.02, 0.01]), "twice"),
    "probability above 1": (hazard([10, 20], probability=[40, 4]), "up to 100%"),
    "hazard in words": (hazard([10, "x", 30], rate=[0.1, 0.01, "=NA()"]), "Row 30: PGV"),
    "years of zero": (hazard([10, 20], probability=[0.4, 0.04]) | {"in_years": 0}, "above 0"),
    "table overrun": (hazard([10, 20], rate=[0.1, 0.01]) | {"below_hazard": [30]}, "below the table"),
    "unknown curve": ({"in_finish_curve": "D"}, "No curve"),
    "curve with no median": (curve({"median": None}), "Median: Enter a value"),
    "curve in PGA": (curve({"measure": "pga"}), "works in PGV"),
    "state twice": (curve({"state": "A", "loss_ratio": 0.5}, {"state": "A", "median": 200}), "already has"),
}
# The engine takes these. The workbook says what it cannot do, and what to do about it.
BEYOND_FORMULAS = {
    "only a location": ({"in_a0": None, "in_lat": 35.68, "in_lon": 139.77}, "Press PML report"),
    "a scenario PML": (PLACED | {"in_pml_definition": "scenario"}, "Press PML report"),
    "a fit to one": (
        PLACED | {"in_reported_pml_ratio": 0.05, "in_reported_pml_definition": "scenario"},
        "Press PML report",
    ),
    "seven states": (curve(*({"median": 50 * n, "loss_ratio": n / 7} for n in range(1, 8))), "more states"),
    "address with no prefecture": ({"in_address": "千代田区丸の内1-1"}, "Choose the prefecture"),
    "a position's ground": ({"in_lat": 35.68, "in_lon": 139.77, "in_ground": "japan"}, "Press PML report"),
    "partial foundation damage": (curve({"loss_ratio": 0.4}, user="foundation"), "must be 100%"),
    "worst state first": (curve({"median": 200}, {"loss_ratio": 0.5}), "rising median"),
}
