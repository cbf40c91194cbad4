"""Hazard at sites."""

from __future__ import annotations

import math
from typing import Any

from eqres_xl.hazard.intensity import pgv_of_intensity
from eqres_xl.inputs.earthquakes.sources import uses_japan
from eqres_xl.inputs.sites.ground import suits_jshis
from eqres_xl.jobs.hazard import JOB, tables
from eqres_xl.jobs.hazard.figures import figures
from eqres_xl.jobs.hazard.study import Study, make_study
from eqres_xl.running.job import Request
from eqres_xl.spec import hazard_results
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.source_constants import RENEWAL_START, RENEWAL_WINDOW
from eqres_xl.spec.sources import MAX_DISTANCE, MODEL
from eqres_xl.spec.text import Text

_FEW_SITES = 10
_RENEWAL = Text(
    "Probabilities are for the {years:g} years from the start of {start:g}, and follow the cycles of renewal "
    "(BPT) sources. Annual rates and return periods take those sources at their mean rate over "
    "{window:g} years.",
    "確率は {start:g} 年初からの {years:g} 年間について、"
    "更新過程（BPT）の震源の切迫度を考慮して求めています。"
    "年超過頻度と再現期間には、これらの震源の今後 {window:g} 年間の平均発生頻度を使っています。",
)


def run(request: Request) -> Report:
    """Compute the hazard at each site of the table."""
    study = make_study(request)
    main_tables = [tables.curve_table(study), tables.sites_table(study)]
    if study.intensity_chances.size:
        main_tables.append(tables.intensity_table(study))
    if len(study.sites) <= _FEW_SITES:
        main_tables.append(tables.leading_sources_table(study))
    jshis = _jshis_table(study, request)
    if jshis:
        main_tables.append(jshis)
    max_distance = study.shaking.max_distance
    cut_off = max_distance if math.isfinite(max_distance) else None
    return Report(
        JOB.title,
        main_tables,
        json=lambda: _json_document(study, request),
        details=lambda: [*tables.contribution_tables(study), *study.sites.details()],
        figures=lambda: figures(study),
        notes=_notes(study, request),
        settings=[(MODEL, study.shaking.model.name), (MAX_DISTANCE, cut_off)],
    )


def _jshis_table(study: Study, request: Request) -> ResultTable | None:
    """Return J-SHIS's own figures, where the run is online or has stored replies."""
    lookups = study.sites.lookups
    if not (lookups and lookups.has_jshis and uses_japan(request) and suits_jshis(study.shaking.model)):
        return None
    from eqres_xl.jobs.hazard.national import jshis_table

    periods = {hazard_results.at_period(study.measure, period): period for period in study.return_periods}
    fields = [hazard_results.reaching(intensity) for intensity in hazard_results.CLASSES]
    pgvs = pgv_of_intensity(list(hazard_results.CLASSES), request.constants)
    return jshis_table(study.sites, periods, dict(zip(fields, pgvs, strict=True)))


def _notes(study: Study, request: Request) -> list[Text]:
    if not study.shaking.renewals:
        return []
    start = request.constants[RENEWAL_START]
    window = request.constants[RENEWAL_WINDOW]
    return [_RENEWAL.format(years=study.years, start=start, window=window)]


def _json_document(study: Study, request: Request) -> list[dict[str, Any]]:
    sites = study.sites
    model = study.shaking.model
    levels = study.levels.tolist()
    periods = study.return_periods.tolist()
    classes = [choice.key for choice in hazard_results.CLASSES.values()]
    return [
        {
            "id": sites.table.ids[site],
            "name": sites.table["name"][site],
            "lat": sites.lat[site],
            "lon": sites.lon[site],
            "amplification": study.amplification[site],
            "model": model.name,
            "measure": model.measure,
            "levels": levels,
            "rate": study.rates[site].tolist(),
            "return_periods": periods,
            "values": study.values[site].tolist(),
            "years": study.years,
            "intensity_probabilities": dict(
                zip(classes, study.intensity_chances[site].tolist(), strict=False)
            ),
            "warnings": request.findings.warnings,
            "probability": study.chances[site].tolist(),
            "located_by": sites.located_by[site],
            "ground_source": sites.ground_source[site],
            "matched_address": sites.matched_address[site],
            "landform": sites.landform[site],
        }
        for site in range(len(sites))
    ]
