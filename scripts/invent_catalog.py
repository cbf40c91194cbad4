"""Write the invented catalogue of the worked example, workbooks/inputs/catalog/invented-earthquakes.csv.

None of its earthquakes happened. They are drawn with a fixed seed and a b-value of 0.9, in a dipping belt
offshore and scattered inland. One year is missing, and a few records are unusable, as in real catalogues.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

TARGET = Path(__file__).resolve().parent.parent / "workbooks/inputs/catalog/invented-earthquakes.csv"
COUNT, B_VALUE, MISSING_YEAR = 800, 0.9, "1987"


def lines() -> list[str]:
    random = np.random.RandomState(1991)  # its streams, unlike Generator's, never change
    dates = np.datetime64("1971-01-01") + np.sort(random.randint(0, 18263, COUNT))
    offshore, across = random.random_sample(COUNT) < 0.75, random.random_sample(COUNT)
    lat = random.uniform(35.2, 41.4, COUNT)
    lon = np.where(offshore, 143.6 - 2.4 * across, 141.0 - 3.2 * across) + 0.25 * (lat - 38.3)
    depth = np.where(offshore, 10 + 60 * across, 5) + random.uniform(0, 12, COUNT)
    largest = np.where(offshore, 8.2, 7.3)
    share = random.random_sample(COUNT) * (1 - 10 ** (-B_VALUE * (largest - 4.95)))
    magnitudes = [f"{value:.1f}" for value in 4.95 - np.log10(1 - share) / B_VALUE]
    return [
        f"{dates[i]},{lat[i]:.2f},{lon[i]:.2f},{depth[i]:.0f},{'' if i % 200 == 50 else magnitudes[i]},"
        f"invented,{'explosion' if i % 400 == 99 else ''}"
        for i in range(COUNT)
        if not str(dates[i]).startswith(MISSING_YEAR)
    ]


if __name__ == "__main__":
    header = [
        "# Invented by scripts/invent_catalog.py: none of these happened.",
        "date,lat,lon,depth,magnitude,region,type",
    ]
    TARGET.write_text("\n".join([*header, *lines(), ""]), encoding="utf-8", newline="\n")
