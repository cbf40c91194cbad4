"""What every catalogue format is read into, before anything is left out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.catalog import UNKNOWN_KIND, Catalog, days_in_month, decimal_years
from eqres_xl.spec.text import Text

_NOON = 43_200.0  # seconds since midnight
_NO_SUCH_DATE = Text(
    "There is no such date. Check the year, month and day.",
    "存在しない日付です。年・月・日を確認してください。",
)


@dataclass(frozen=True)
class Rows:
    """A file's earthquakes, one a row. A number that is not given is NaN."""

    format: str  # a key of `columns.FORMATS`
    year: Floats
    month: Floats
    day: Floats
    seconds: Floats  # since midnight
    lat: Floats
    lon: Floats
    magnitude: Floats
    depth: ArrayLike = np.nan
    kind: ArrayLike = UNKNOWN_KIND
    region: Any = ""
    not_earthquake: ArrayLike = False
    notes: list[Text] = field(default_factory=list)

    def check_dates(self, reject: Callable[[Mask, Text], None]) -> None:
        """Call `reject` with the rows whose day is past the end of their month."""
        year, month, day = self._date()
        # The Julian calendar of old records has a leap day in every fourth year.
        longest = days_in_month(np.where((year < 1582) & (year % 4 == 0), 2000, year), month)
        has_month = ~np.isnan(self.year) & (month > 0)
        reject(has_month & (day > longest), _NO_SUCH_DATE)

    def events(self) -> Catalog:
        """Return every row as the engine's catalogue. A row with no time of day is put at noon."""
        year, month, day = self._date()
        time = decimal_years(year, month, day, np.nan_to_num(self.seconds, nan=_NOON))
        return Catalog(
            time=time,
            month=month,
            day=np.where(month > 0, day, 0),
            lat=self.lat,
            lon=np.where(self.lon > 180, self.lon - 360, self.lon),
            depth=np.broadcast_to(np.asarray(self.depth, float), time.shape),
            magnitude=np.broadcast_to(self.magnitude, time.shape),
            kind=np.broadcast_to(self.kind, time.shape),
            region=np.broadcast_to(np.asarray(self.region, object), time.shape),
        )

    def _date(self) -> Any:
        """Return the years, months and days as integers, with 0 for what is not given."""
        return np.nan_to_num([self.year, self.month, self.day]).astype(np.int64)
