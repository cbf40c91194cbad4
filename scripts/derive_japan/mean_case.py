"""The major faults' chances in the national model's mean case, from J-SHIS's files of its highest case.

    python -m scripts.derive_japan.mean_case JSHIS_FOLDER

The Earthquake Research Committee gives a fault's interval, and the years since it last broke, as ranges. The
highest case takes the shortest interval and the most years, and the mean case the middle of each range
(J-SHIS's glossary). major_faults.csv holds the other ends, in years as of 2017; a blank keeps the file's, and
a `least_elapsed` of 0 that the range is open towards today. They are assumed, being recalled. Where the
Committee's lowest and highest 30-year chances were found in print they stand beside them, with 0 for
"almost 0", and the command above shows how well the recalled ends reproduce them.
"""

from __future__ import annotations

import math
import sys
from pathlib import Path

import pandas as pd

from eqres_xl.hazard.recurrence import bpt_probability
from scripts.derive_japan.jshis import Activity, Parameters

YEARS = 30
RANGES = pd.read_csv(Path(__file__).parent / "major_faults.csv", index_col="code")
# The Median Tectonic Line at Izumi was evaluated anew after these files. NIED's 2024 mean case, second hand.
REVISED = {"F008106": 0.0035}
# Two readings of one fault's history, of Muikamachi and of Shinji. Equal weights are assumed.
ALTERNATIVES = ("F010335", "F010336", "F017001", "F017101")
# Its published chance is Poisson, though the file marks it as a renewal source.
POISSON = ("F012904",)


def chance_in_range(code: str, highest: Activity, position: float) -> float:
    """Of a segment breaking in 30 years, from the highest case (`position` 0) to the lowest (1)."""
    interval, elapsed = highest.interval, highest.elapsed
    if code in RANGES.index:
        longest, least = RANGES.loc[code, ["longest_interval", "least_elapsed"]]
        if not math.isnan(longest):
            interval += position * (longest - interval)
        if not math.isnan(least):
            elapsed += position * (least - elapsed)
    if highest.renewal and code not in POISSON:
        return float(bpt_probability(interval, elapsed, highest.aperiodicity, YEARS))
    return -math.expm1(-YEARS / interval)


def interval_ratio(code: str, activities: dict[str, Activity]) -> float:
    """A segment's middle interval over its shortest."""
    longest = RANGES["longest_interval"].get(code, math.nan)
    if math.isnan(longest):
        return 1.0
    return float(1 + longest / activities[code].interval) / 2


def mean_chances(source: Parameters) -> dict[str, float]:
    """The 30-year chance of each rupture of a major fault: a segment alone, or several together.

    A joint rupture's chance falls as that of its least likely segment does. A segment breaks alone with what
    is left of its own chance.
    """
    activities = source.activities()
    planes = {
        code: {tuple(plane) for plane in own}
        for code, _, own in source.rectangles("LND_A98F")
        if code in activities
    }
    joint = [code for code in planes if math.isnan(activities[code].interval)]
    segments = [code for code in planes if code not in joint]
    highest = {code: chance_in_range(code, activities[code], 0.0) for code in segments}
    mean = {code: chance_in_range(code, activities[code], 0.5) for code in segments} | REVISED
    chances = dict(mean)
    for code in joint:
        chances[code] = activities[code].probability_30
        if chances[code] == 0:
            continue
        members = [segment for segment in segments if planes[segment] <= planes[code]]
        if len(members) < 2:
            raise ValueError(f"The segments of {code} were not found by their planes.")
        chances[code] *= min(mean[member] for member in members) / min(highest[member] for member in members)
        for member in members:
            chances[member] -= chances[code]
    for code in ALTERNATIVES:
        chances[code] /= 2
    return chances


def main(folder: Path) -> None:
    activities = Parameters(folder).activities()
    table = RANGES[["lowest_percent", "highest_percent"]].copy()
    for key, position in (("lowest", 1.0), ("mean", 0.5), ("highest", 0.0)):
        table[key] = [100 * chance_in_range(code, activities[code], position) for code in table.index]
    print(table.to_string(float_format="{:.3f}".format, na_rep=""))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
