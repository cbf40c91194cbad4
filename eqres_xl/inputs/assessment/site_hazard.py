"""Each building's bedrock hazard: the hazard table, else its A0, else J-SHIS or the Japan model."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.aij import aij_hazard
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.hazard.curves import HazardCurves, SiteHazard
from eqres_xl.hazard.japan.territory import in_japan, near_noto
from eqres_xl.inputs.assessment import rules
from eqres_xl.inputs.buildings.columns import column
from eqres_xl.inputs.buildings.rules import apply_rules
from eqres_xl.inputs.earthquakes.source_options import JAPAN_CONSTANTS
from eqres_xl.inputs.sites.ground import fill_ground, uses_built_in
from eqres_xl.inputs.sites.places import locate, warn_of_sea
from eqres_xl.running.job import Request
from eqres_xl.spec.building_constants import AIJ_CONSTANTS
from eqres_xl.spec.constants import Constant, Constants
from eqres_xl.spec.japan import NOTO_FAULTS_MISSING, OUTSIDE_JAPAN
from eqres_xl.spec.places import NO_PLACE
from eqres_xl.spec.text import Text
from eqres_xl.tables.hazard import HazardTable, load_hazard
from eqres_xl.tables.reader import Table
from eqres_xl.tables.spelling import name_key, quoted

_NO_HAZARD = Text(
    "The building has no hazard. Give its address, or latitude and longitude, or A0, or a hazard table.",
    "ハザードの指定がありません。所在地、緯度・経度、基本最大加速度 A0、ハザード表の"
    "いずれかを指定してください。",
)
_NO_CURVE = Text(
    'The hazard table has curves for several IDs, and none for "{id}". Add one, or one with a blank ID for '
    "all other buildings.",
    "ハザード表には複数の ID の曲線がありますが、「{id}」の曲線がありません。"
    "その曲線か、残りの建物に共通の ID が空欄の曲線を加えてください。",
)
_MEASURES_DIFFER = Text(
    "The hazard is in {hazard}, but this building's fragility is in {fragility}. Give a hazard table in "
    "{fragility}, or curves in {hazard}.",
    "ハザードは {hazard}、この建物のフラジリティは {fragility} で表されています。"
    "{fragility} のハザード表か、{hazard} の曲線を指定してください。",
)
_ONLY_FOR_PGV = Text(
    "This applies to PGV, but the building's curves are in PGA. Leave it blank.",
    "この項目は最大速度に対するものですが、この建物の曲線は最大加速度です。空欄にしてください。",
)
_YEARS_UNUSED = Text(
    "The number of years applies only to a hazard table's probabilities, and is not used.",
    "対象年数はハザード表の超過確率にだけ適用するため、使っていません。",
)
_OTHER_ID = Text(
    'The hazard table\'s only curve has the ID "{id}", and is used for every building.',
    "ハザード表の曲線は ID「{id}」の1本だけなので、全棟にこの曲線を使いました。",
)
_MODEL_CHANGES_UNUSED = Text(
    "The hazard curve is J-SHIS's, so your sources and constants for the Japan model do not apply to it.",
    "ハザード曲線は J-SHIS のものなので、日本モデルに追加した震源や変更した定数は反映されません。",
)
_JAPAN_KEYS = {constant.key for constant in JAPAN_CONSTANTS}


class HazardChoice:
    """Where each building's hazard comes from.

    Call `check` first, to report what is missing or does not fit. With no errors, call `amplify` and `build`.
    """

    def __init__(self, table: Table, request: Request) -> None:
        self._table = table
        self._request = request
        self._given: HazardTable | None = None
        self._curve = np.zeros(len(table), dtype=np.int64)
        self.source: NDArray[Any] = np.full(len(table), "none", dtype=object)
        placed = table.any_given(["lat", "lon"]) | (table.given("address") & ~table.given("scenario_pgv"))
        needed = placed & ~table.given("a0") & ("hazard" not in request.sources)
        self.places = locate(request, table, needed=needed)
        self.source[placed | self.places.by_address] = "japan"
        self.source[table.given("a0")] = "aij"
        if "hazard" in request.sources:
            self.source[:] = "table"

    @property
    def current(self) -> Mask:
        """True where the hazard is the Japan model's or J-SHIS's. Call `check` first."""
        table_from_jshis = bool(self._given and self._given.from_jshis)
        return rules.is_national(self.source) | table_from_jshis

    def check(self, table: Table, measure: NDArray[Any]) -> None:
        """Record the errors. `measure` is "pgv" or "pga", for each building's fragility."""
        no_hazard = (self.source == "none") & ~table.given("scenario_pgv")
        hazard_key = "address" if table.has("address") else "a0"
        table.reject(no_hazard, hazard_key, _NO_HAZARD)
        by_model = (self.source == "japan") & (self.places.located_by != "")
        if by_model.any():
            table.reject(by_model & ~in_japan(self.places.lat, self.places.lon), "lat", OUTSIDE_JAPAN)
        in_pga = measure == "pga"
        table.reject(in_pga & table.given("scenario_pgv"), "scenario_pgv", _ONLY_FOR_PGV)
        table.reject(in_pga & table.given("avs30") & ~table.given("amplification"), "avs30", _ONLY_FOR_PGV)
        self._read_hazard_table(prefer="pga" if in_pga.all() else "pgv")
        hazard = self._given.measure if self._given else "pgv"
        table.reject(
            (measure != hazard) & (self.source != "none"),
            "structure_curve",
            lambda row: _MEASURES_DIFFER.format(hazard=hazard.upper(), fragility=measure[row].upper()),
        )

    def _read_hazard_table(self, prefer: str) -> None:
        request, findings = self._request, self._table.findings
        years = request.options.get("years")
        has_probabilities = False
        if "hazard" in request.sources:
            self._given = load_hazard(request.sources["hazard"], years, findings, prefer)
            self._match_ids(self._given)
            has_probabilities = bool(self._given.table.given("probability").any())
        if years and not has_probabilities:
            findings.warn(_YEARS_UNUSED, request.place("years"))

    def _match_ids(self, given: HazardTable) -> None:
        """Give each building the hazard table's curve for its ID."""
        table = self._table
        if len(given.positions) > 1:
            matches = [given.curve_for(site) for site in table.ids.tolist()]
            missing = [curve is None for curve in matches]
            table.reject(missing, "id", lambda row: _NO_CURVE.format(id=quoted(table.ids[row])))
            self._curve[:] = [curve or 0 for curve in matches]
        elif "" not in given.positions and any(name_key(site) not in given.positions for site in table.ids):
            table.findings.warn(_OTHER_ID.format(id=quoted(given.table["id"][0])), given.table.place())

    def amplify(self, measure: NDArray[Any], warning_marks: Marks[Text]) -> Floats:
        """Return each building's amplification, and add the warnings about its place to `warning_marks`."""
        table, request, places = self._table, self._request, self.places
        has_own_ground = table.any_given(["amplification", "avs30"])
        in_pgv = measure == "pgv"
        if self._given and self._given.at_surface:  # its motions already include the ground
            has_own_ground[:] = False
            in_pgv[:] = False
        if "amplification" in request.sources:
            table.reject(~has_own_ground & in_pgv & (places.located_by == ""), "lat", NO_PLACE)
            request.findings.check()
        stated = site_amplification(column(table, "amplification"), column(table, "avs30"), request.constants)
        stated = np.where(has_own_ground, stated, np.nan)
        on_bedrock = self.source == "japan"
        has_hazard = self.source != "none"
        mapped = uses_built_in(request, on_bedrock | places.by_address) & has_hazard
        bare = fill_ground(request, places, stated, wanted=in_pgv, mapped=mapped)
        apply_rules(rules.GROUND_RULES, rules.Ground(self.source, bare, in_pgv), places.warning_marks)
        warn_of_sea(places, on_bedrock)
        self._copy_place_warnings(warning_marks)
        return places.amplification

    def _copy_place_warnings(self, warning_marks: Marks[Text]) -> None:
        for warning, rows in self.places.warning_marks.masks.items():
            warning_marks.add(rows, warning)

    def build(self, warning_marks: Marks[Text], used: Marks[Constant]) -> SiteHazard:
        """Return each building's hazard on bedrock, and add the constants that it rests on to `used`."""
        table = self._table
        scale = np.ones(len(table))
        if self._given:
            return SiteHazard(HazardCurves.from_points(self._given.points), self._curve, scale)
        fetched = self._fetch_curves(warning_marks)
        by_law = self.source == "aij"
        by_model = self.source == "japan"
        # The AIJ law's curve always comes first, and stands in for rows with no hazard. Its constants count
        # as the run's only if some row has an A0.
        constants = self._request.constants if by_law.any() else Constants()
        law = aij_hazard(table["a0"][by_law], constants)
        scale[by_law] = law.scale
        used.add(by_law, *AIJ_CONSTANTS)
        curve_sets = [law.curves]
        if fetched:
            self._curve[list(fetched)] = 1 + np.arange(len(fetched))
            curve_sets.append(HazardCurves.from_points(fetched.values()))
        if by_model.any():
            self._curve[by_model] = 1 + len(fetched) + np.arange(by_model.sum())
            curve_sets.append(self._japan(by_model, warning_marks))
        if len(curve_sets) == 1:
            return SiteHazard(law.curves, self._curve, scale)
        return SiteHazard(HazardCurves.joined(curve_sets), self._curve, scale)

    def _fetch_curves(self, warning_marks: Marks[Text]) -> dict[int, tuple[Floats, Floats]]:
        """Return J-SHIS's curves by row. They take the place of the Japan model's."""
        places, request = self.places, self._request
        if not (places.lookups and places.lookups.has_jshis):
            return {}
        from eqres_xl.inputs.online.rows import fetch_curves

        curves = fetch_curves(places, places.lookups, self.source == "japan")
        request.findings.check()
        self.source[list(curves)] = "jshis"
        self._copy_place_warnings(warning_marks)
        if "extra_sources" in request.sources or request.constants.overrides.keys() & _JAPAN_KEYS:
            warning_marks.add(self.source == "jshis", _MODEL_CHANGES_UNUSED)
        return {row: curve.points for row, curve in curves.items()}

    def warn_of_range(self, bedrock: SiteHazard, rate: Floats, warning_marks: Marks[Text]) -> None:
        """Warn of a dated or missing hazard, and of rates beyond a curve's ends. NaN is passed over."""
        curves = bedrock.curves
        log_rate = np.log(rate)
        highest = curves.log_rate[curves.start[bedrock.curve]]
        lowest = curves.log_rate[curves.start[bedrock.curve + 1] - 1]
        beyond = (log_rate > highest + 1e-9) | (log_rate < lowest - 1e-9)
        apply_rules(rules.HAZARD_RULES, rules.Hazard(self.source, beyond), warning_marks)

    def _japan(self, rows: Mask, warning_marks: Marks[Text]) -> HazardCurves:
        """Return the Japan model's curves. Its warnings move from the whole run to these rows."""
        from eqres_xl.inputs.earthquakes.sources import japan_curves

        table, warnings = self._table, self._request.findings.warnings
        earlier = len(warnings)
        curves = japan_curves(table, np.flatnonzero(rows), self._request)
        warning_marks.add(rows, *warnings[earlier:])
        del warnings[earlier:]
        warning_marks.add(rows & near_noto(table["lat"], table["lon"]), NOTO_FAULTS_MISSING)
        return curves
