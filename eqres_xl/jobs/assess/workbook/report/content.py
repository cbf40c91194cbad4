"""What the report holds beside its formulas: the engine's findings, and the engineer's own words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from eqres_xl.building import losses
from eqres_xl.hazard.intensity import pgv_of_intensity
from eqres_xl.jobs.assess.earthquakes import SiteEarthquakes, site_earthquakes
from eqres_xl.jobs.assess.workbook.report.faults import Fault, nearby_faults
from eqres_xl.spec import intensity
from eqres_xl.spec.constants import Constants
from eqres_xl.tables.cells import is_blank

if TYPE_CHECKING:
    from eqres_xl.jobs.assess.inputs import Inputs
    from eqres_xl.jobs.job import Request

# The defined names of the cells that the engineer fills in.
REMARKS, FIRM, AUTHOR, DATE = OWN_CELLS = ("report_remarks", "report_firm", "report_author", "report_date")
CHANCE_YEARS = 30
INTENSITIES = dict(zip(intensity.BOUNDS[4:8], intensity.CLASSES[5:9], strict=True))  # 5 lower to 6 upper


@dataclass(frozen=True)
class SiteStudy:
    """From the Japan model, which formulas cannot run."""

    lat: float
    lon: float
    faults: Sequence[Fault]  # the nearest first
    earthquakes: SiteEarthquakes
    chances: Sequence[float]  # of each of INTENSITIES or more, within CHANCE_YEARS
    # The engine's values of some of the workbook's names. Once one of them differs, the study is out of date.
    made_with: Mapping[str, float]


@dataclass(frozen=True)
class ReportContent:
    site: SiteStudy | None = None
    own_words: Mapping[str, Any] = field(default_factory=dict)  # by the names in OWN_CELLS


def report_content(request: Request, inputs: Inputs, row: int) -> ReportContent:
    """The engineer's words are carried over from a workbook that is being remade."""
    names = request.workbook.names if request.workbook else {}
    typed = {name: cell for name in OWN_CELLS if name in names for line in names[name].rows for cell in line}
    own_words = {name: cell for name, cell in typed.items() if not is_blank(cell)}
    study = _study(request, inputs, row) if inputs.sites.among_earthquakes()[row] else None
    return ReportContent(study, own_words)


def _study(request: Request, inputs: Inputs, row: int) -> SiteStudy:
    shaking = inputs.sites.shaking
    lat, lon = float(inputs.table["lat"][row]), float(inputs.table["lon"][row])
    building = inputs.buildings.inventory.take([row])
    shaken = losses.scenario_losses(building, inputs.loss_motion[row], inputs.rule.confidence)
    made_with = {
        "use_return_period": inputs.table["return_period"][row],
        "use_amplification": inputs.buildings.amplification[row],
        "const_pml_confidence": inputs.rule.confidence,
        "motion": inputs.motion[row],
        "out_nel_ratio": shaken.mean[0] / shaken.total_cost[0],
    }
    surface = pgv_of_intensity(list(INTENSITIES), Constants(request.constants.overrides))
    levels = surface / inputs.buildings.amplification[row]
    chances = shaking.chances_within(CHANCE_YEARS, lat, lon, levels, shaking.hazard(lat, lon, levels).rates)
    return SiteStudy(
        lat=lat,
        lon=lon,
        faults=nearby_faults(shaking.events, lat, lon),
        earthquakes=site_earthquakes(inputs, row, shaking),
        chances=chances[0].tolist(),
        made_with={name: float(value) for name, value in made_with.items()},
    )
