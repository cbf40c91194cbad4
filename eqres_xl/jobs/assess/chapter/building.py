"""One building of an assessment, and the ways in which its chapter writes figures."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from eqres_xl.building.event_tree import EventTree
from eqres_xl.inputs.assessment.load import Inputs
from eqres_xl.inputs.assessment.results import blank_unknown
from eqres_xl.inputs.buildings.abroad import is_abroad
from eqres_xl.inputs.buildings.columns import column
from eqres_xl.inputs.particulars import Particulars, particulars
from eqres_xl.jobs.assess.details import building_tree
from eqres_xl.jobs.assess.earthquakes import SiteEarthquakes, site_earthquakes
from eqres_xl.jobs.assess.headline import amount_text
from eqres_xl.reports import summary
from eqres_xl.reports.display import for_report
from eqres_xl.reports.rounding import days_text, rounded
from eqres_xl.running.job import Request
from eqres_xl.spec import units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Listing
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import BLANK, Text, Words

_ESTIMATE = Text("{money}, estimate", "{money}・概算")
_MONEY = (units.MONEY, units.MONEY_PER_YEAR)
_PERIOD = Text("the {years:,.10g}-year motion", "再現期間{years:,.10g}年の地震動")
_GIVEN_MOTION = Text("the given motion", "想定した地震動")
_SURFACE_PGV = Text("a surface PGV of {v} cm/s", "地表面最大速度 {v} cm/s")
_SURFACE_PGA = Text("a surface PGA of {a} cm/s²", "地表面最大加速度 {a} cm/s²")


@dataclass(frozen=True)
class Building:
    """One row of an assessment. `building[key]` is a result, and `building.given(key)` is an input."""

    request: Request
    inputs: Inputs
    report: Report
    row: int
    results: Mapping[str, Any]  # its row of the main table

    def __getitem__(self, key: str) -> Any:
        return self.results[key]

    def has(self, key: str) -> bool:
        """Whether this result is a number."""
        return not math.isnan(self.results[key])

    def given(self, key: str) -> Any:
        """Return its cell of the buildings table, or None where that is blank."""
        table = self.inputs.table
        if not table.given(key)[self.row]:
            return None
        return column(table, key)[self.row]

    @property
    def name(self) -> Words:
        """What the user calls it. A number that only counts the rows is no name."""
        name = self["name"] or self["address"]
        building_id = self.given("id")
        if name and building_id:
            return f"{name}  [{building_id}]"
        return name or building_id or ""

    @cached_property
    def stated(self) -> Particulars:
        """The engineer's own words about it."""
        return particulars(self.request, self.inputs.table, self.row)

    @cached_property
    def tree(self) -> EventTree:
        return building_tree(self.inputs, self.row)

    @cached_property
    def in_japan_model(self) -> bool:
        """Whether the Japan model can name the earthquakes behind its hazard."""
        return bool(self.inputs.sites.among_earthquakes()[self.row])

    @cached_property
    def earthquakes(self) -> SiteEarthquakes:
        """The earthquakes that matter to it. It must be `in_japan_model`."""
        return site_earthquakes(self.inputs, self.row, self.inputs.sites.shaking)

    @property
    def is_abroad(self) -> bool:
        return bool(is_abroad([self["lat"]], [self["lon"]])[0])

    @property
    def has_hazard(self) -> bool:
        return bool(self.inputs.has_hazard[self.row])

    @property
    def total(self) -> float:
        """What losses are divided by. It is the cost, or 1 for a building that has none."""
        return float(self.inputs.buildings.inventory.total_cost[self.row])

    @property
    def is_estimate(self) -> bool:
        """Whether its cost is estimated from the floor area."""
        return bool(self["cost_source"] == "floor_area")

    @property
    def percent(self) -> str:
        """The PML's chance of non-exceedance."""
        return f"{100 * self.inputs.rule.confidence:g}%"

    @property
    def motion_name(self) -> Text:
        """The motion that NEL is for."""
        if self.has("scenario_pgv"):
            return _GIVEN_MOTION
        return _PERIOD.format(years=self["return_period"])

    @property
    def surface_motion(self) -> Text:
        if self.has("pgv"):
            return _SURFACE_PGV.format(v=rounded(self["pgv"], 1))
        return _SURFACE_PGA.format(a=rounded(self["pga"], 0))

    def money(self, amount: float, per: Words = "") -> Text:
        """Write million yen, marked as an estimate where the cost is one. It is blank with no cost."""
        words = amount_text(amount, per)
        if words.en and self.is_estimate:
            return _ESTIMATE.format(money=words)
        return words

    def table(self, title: Text, columns: Mapping[Field, Any], note: Text = BLANK) -> ResultTable:
        """Make a table of the columns that it has figures for, with money marked where it is an estimate."""
        own_row = slice(self.row, self.row + 1)
        filled: dict[Field, Any] = {}
        for field, values in blank_unknown(columns, self.inputs.buildings, own_row).items():
            if summary.is_blank(values):
                continue
            if field.unit is units.DAYS:  # rounded as a sentence rounds them
                filled[replace(field, kind="raw")] = [days_text(days) for days in values]
            else:
                filled[field] = values
        table = for_report(ResultTable(title.en, title, filled, note))
        if not self.is_estimate:
            return table
        return replace(table, columns={_estimated(field): values for field, values in table.columns.items()})

    def listing(self, title: Text, columns: Mapping[Field, Any], note: Text = BLANK) -> Listing:
        return Listing(self.table(title, columns, note))


def _estimated(field: Field) -> Field:
    """Mark a field's unit as an estimate, if it is money."""
    if field.unit is None or field.unit not in _MONEY:
        return field
    return replace(field, unit=units.Unit(_ESTIMATE.format(money=field.unit.label), {}))


def labelled(field: Field, en: str, ja: str, digits: int | None = None) -> Field:
    """Return the field under another label, and with other digits if they are given."""
    if digits is None:
        digits = field.digits
    return replace(field, label=Text(en, ja), digits=digits)


def label_of(field: Field, key: str) -> Words:
    """Return a choice's label, or "" for a blank."""
    return field.choice_labels.get(key, "")
