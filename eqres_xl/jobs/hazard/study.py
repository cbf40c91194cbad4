"""The inputs of the hazard job, checked, and its numbers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.contributions import Contributions, contributions
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.intensity import pgv_of_intensity
from eqres_xl.hazard.japan import source_groups
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.earthquakes.sources import follows_cycles, load_shaking
from eqres_xl.inputs.sites.ground import surface_factors
from eqres_xl.inputs.sites.places import Places, locate
from eqres_xl.running.job import Request
from eqres_xl.spec import hazard_results as r
from eqres_xl.spec.sources import SITES
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.reader import read_table

_TOO_LONG = Text("Give at most {most} values.", "値は {most} 個までにしてください。")
_TOO_MUCH = Text(
    "{sites:,} sites × {count:,} {what} is past the limit of {most:,}. Split the table of sites.",
    "{sites:,} 地点 × {what} {count:,} 個は、上限の {most:,} を超えます。地点の表を分割してください。",
)
_NEVER = Text(
    "At {n:,} of the sites, the sources together occur less often than a return period asks for, or lie past "
    "the cut-off distance. The motion is then given as 0.",
    "{n:,} 地点では、震源全体の発生頻度が再現期間に対応する頻度に届かない"
    "（または震源が打ち切り距離より遠い）ため、"
    "その再現期間の揺れを 0 としています。",
)


@dataclass(frozen=True)
class Study:
    """Motions are at the surface. Arrays have a row per site."""

    sites: Places
    shaking: Shaking
    amplification: Floats
    levels: Floats
    rates: Floats
    return_periods: Floats
    values: Floats
    years: float
    chances: Floats  # of exceeding each level within `years`
    intensity_chances: Floats  # within `years`, for `r.CLASSES`; no columns unless the model gives PGV

    @property
    def measure(self) -> str:
        return self.shaking.model.measure

    @property
    def usual(self) -> int:
        """The position of the return period that summaries and figures show."""
        return int(np.argmin(abs(np.log(self.return_periods / r.USUAL_PERIOD))))

    @cached_property
    def groups(self) -> tuple[Ints, list[Words]]:
        """For each source the position of its group, and the groups' names."""
        return source_groups(self.shaking.events.names)

    def label(self, site: int) -> str:
        return str(self.sites.table["name"][site] or self.sites.table.ids[site])

    def causes_at(self, site: int) -> list[Contributions]:
        bedrock = self.values[site] / self.amplification[site]
        return contributions(self.shaking, self.sites.lat[site], self.sites.lon[site], bedrock)

    @cached_property
    def causes(self) -> list[list[Contributions]]:
        """For the first sites, by return period."""
        return [self.causes_at(site) for site in range(min(len(self.sites), r.MOST_SITES_EXPLAINED))]


def make_study(request: Request) -> Study:
    findings, options = request.findings, request.options
    for key, most in (("levels", r.MAX_LEVELS), ("return_periods", r.MAX_RETURN_PERIODS)):
        if len(options[key] or ()) > most:
            findings.error(_TOO_LONG.format(most=most), request.place(key))
    sites = locate(request, read_table(request.sources["sites"], SITES, findings))
    shaking = load_shaking(request, sites, curves_suffice=True)
    model = shaking.model
    levels, periods = (
        np.array(list(dict.fromkeys(values)), dtype=float)
        for values in (options["levels"] or r.DEFAULT_LEVELS[model.measure], options["return_periods"])
    )
    _check_size(request, sites, len(levels), Text("levels", "地震動の強さ"), r.MAX_CURVE_POINTS)
    _check_size(request, sites, len(shaking.events), Text("events", "地震"), r.MAX_PAIRS)
    factor = surface_factors(request, sites, model)
    classes = pgv_of_intensity(list(r.CLASSES), request.constants) if model.measure == "pgv" else np.empty(0)
    bedrock = np.append(levels, classes) / factor[:, None]
    rates, values = shaking.hazard(
        sites.lat,
        sites.lon,
        bedrock,
        rate_of_return_period(periods),
        request.stage(Text("Hazard curves", "ハザード曲線")),
    )
    if never := int((values == 0).any(axis=1).sum()):
        findings.warn(_NEVER.format(n=never))
    if not follows_cycles(request, shaking):
        shaking = shaking.of(shaking.events)
    chances = shaking.chances_within(options["years"], sites.lat, sites.lon, bedrock, rates)
    return Study(
        sites=sites,
        shaking=shaking,
        amplification=factor,
        levels=levels,
        rates=rates[:, : len(levels)],
        return_periods=periods,
        values=values * factor[:, None],
        years=options["years"],
        chances=chances[:, : len(levels)],
        intensity_chances=chances[:, len(levels) :],
    )


def _check_size(request: Request, sites: Places, count: int, what: Text, most: int) -> None:
    if len(sites) * count > most:
        message = _TOO_MUCH.format(sites=len(sites), count=count, what=what, most=most)
        raise request.findings.fail(message, sites.table.place())
