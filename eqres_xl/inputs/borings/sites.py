"""Matches boring logs to a table's buildings, which then take their ground and liquefaction finding."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from eqres_xl.hazard.geometry import great_circle
from eqres_xl.inputs.borings import wording
from eqres_xl.inputs.borings.log import Log
from eqres_xl.inputs.borings.readers.files import load_logs
from eqres_xl.inputs.borings.readers.typed import log_names
from eqres_xl.inputs.borings.study import Study, study_log
from eqres_xl.reports.summary import some_of
from eqres_xl.running.job import Request
from eqres_xl.spec.ground import BORING_REACH
from eqres_xl.spec.text import SENTENCES, Text, join
from eqres_xl.tables.spelling import name_key

if TYPE_CHECKING:
    from eqres_xl.inputs.sites.places import Places

_AS_NEAR = 50.0  # m: a log this much farther than the nearest is on the same site
_ACROSS_A_TOWN_KM = 3.0

_UNMATCHED = Text(
    "These logs fit no building, and are not used: {ids}. Name a log or its file by the building's ID, or "
    "give the building's latitude and longitude, within {reach:g} m of the log.",
    "次のボーリングは、対応する建物がないため使っていません: {ids}。ボーリング名かファイル名を建物の ID に"
    "合わせるか、建物の緯度・経度（ボーリングから {reach:g} m 以内）を入力してください。",
)
_FAR = Text(
    "Boring {id} is {km:,.1f} km from where the building is placed. It is used; check that it is this "
    "site's.",
    "ボーリング {id} は、建物の位置から {km:,.1f} km 離れています。そのまま使いましたが、"
    "この敷地のものか確認してください。",
)
_OF_LOG = Text("Boring {id}: {words}", "ボーリング {id}: {words}")
_WORST_OF = Text("Boring {id}, the worst of {n}: {words}", "ボーリング {id}（{n} 本のうち最も不利）: {words}")
_OTHERS_UNASSESSED = Text("{ids} could not be assessed.", "{ids} は判定できない。")


@dataclass(frozen=True)
class SiteBorings:
    """The logs of one building."""

    studies: Sequence[Study]
    built_in: float  # the amplification that the building would have without them; NaN if it has none

    @property
    def avs30(self) -> float:
        """The mean over the logs that give one; NaN if none does."""
        values = [study.avs30 for study in self.studies if not math.isnan(study.avs30)]
        return float(np.mean(values)) if values else math.nan

    @property
    def governing(self) -> Study:
        """The log with the greatest PL at the strongest shaking. One assessed only in part wins a tie."""

        def severity(study: Study) -> tuple[float, bool]:
            pl = study.liquefaction[-1].pl if study.liquefaction else -1.0
            return pl, study.status == "partial"

        return max(self.studies, key=severity)

    @property
    def finding(self) -> Text:
        """The governing log's liquefaction finding, and the names of the logs that could not be assessed."""
        worst = self.governing
        assessed = sum(bool(study.liquefaction) for study in self.studies)
        template = _WORST_OF if assessed > 1 else _OF_LOG
        sentences = [template.format(id=worst.log.label, n=assessed, words=wording.finding(worst))]
        others = [study.log.label for study in self.studies if study is not worst and not study.liquefaction]
        if others:
            sentences.append(_OTHERS_UNASSESSED.format(ids=some_of(others)))
        return join(sentences, SENTENCES)


def match_borings(request: Request, places: Places) -> dict[int, list[Study]]:
    """Return the studies of the request's logs, by the row of the building. Each row gets their warnings."""
    logs = load_logs(request.sources["boring"], request)
    logs_by_row = _match_logs(request, places, logs)
    rows_by_log: dict[int, list[int]] = {}
    for row, indexes in logs_by_row.items():
        for index in indexes:
            rows_by_log.setdefault(index, []).append(row)
    studies = {index: study_log(logs[index], request.constants) for index in sorted(rows_by_log)}
    unused = [log.label for index, log in enumerate(logs) if index not in rows_by_log]
    if unused and not _is_part_of_table(request, places):
        request.findings.warn(_UNMATCHED.format(ids=some_of(unused), reach=request.constants[BORING_REACH]))
    for index, rows in rows_by_log.items():
        mask = places.table.mask(rows)
        for warning in wording.warnings(studies[index]):
            places.warning_marks.add(mask, _OF_LOG.format(id=logs[index].label, words=warning))
    studies_by_row = {}
    for row, indexes in logs_by_row.items():
        studies_by_row[row] = [studies[index] for index in indexes]
    return studies_by_row


def _match_logs(request: Request, places: Places, logs: Sequence[Log]) -> dict[int, list[int]]:
    """Return the indexes of each row's logs, matched by ID or else by position.

    A building that is alone in its table needs neither, and takes every log.
    """
    table = places.table
    reach = request.constants[BORING_REACH]
    by_id: dict[str, list[int]] = {}
    for index, log in enumerate(logs):
        for name in _building_ids(log):
            by_id.setdefault(name, []).append(index)
    lat, lon = np.array([(log.lat, log.lon) for log in logs]).T
    alone = len(table) == 1 and not _is_part_of_table(request, places)
    any_log_placed = not np.isnan(lat + lon).all()
    by_position = (places.located_by == "given") & any_log_placed
    matches: dict[int, list[int]] = {}
    for row, (name, has_id) in enumerate(zip(table.ids.tolist(), table.given("id").tolist(), strict=True)):
        indexes = by_id.get(name_key(name), []) if has_id else []
        if alone and not indexes:
            indexes = list(range(len(logs)))
        if not indexes and not by_position[row]:
            continue
        metres = 1000 * great_circle(places.lat[row], places.lon[row], lat, lon)
        too_far = metres > _farthest(places, row, reach)
        if indexes:
            # Surveys reuse names such as B-1, so a far log is kept only if there is no other.
            indexes = [index for index in indexes if not too_far[index]] or indexes
        else:
            indexes = np.flatnonzero(metres <= min(reach, np.nanmin(metres) + _AS_NEAR)).tolist()
        for index in indexes:
            matches.setdefault(row, []).append(index)
            if too_far[index]:
                warning = _FAR.format(id=logs[index].label, km=metres[index] / 1000)
                places.warning_marks.add(np.arange(len(places)) == row, warning)
    return matches


def _building_ids(log: Log) -> set[str]:
    """Return the IDs that a log's names fit. A1_2 fits A1 too, so that a building may have several logs."""
    names = log_names(log)
    return names | {name.rpartition("_")[0] for name in names if "_" in name}


def _is_part_of_table(request: Request, places: Places) -> bool:
    """Whether rows were skipped, or one was picked for its report."""
    accounts = request.findings.reading.accounts.items()
    return any(account.size > len(places) for (key, _), account in accounts if key == places.table.spec.key)


def _farthest(places: Places, row: int, reach: float) -> float:
    """Return how far, in m, a row's own log may be from where the row is placed."""
    municipality = places.municipality[row]
    if places.located_by[row] == "municipality" and municipality:
        return 1000 * (municipality.reach + _ACROSS_A_TOWN_KM)
    if places.located_by[row] == "town":
        return 1000 * _ACROSS_A_TOWN_KM
    return reach
