"""The inputs of the hazard job, checked, and its numbers."""

from __future__ import annotations

from collections.abc import Iterable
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
from eqres_xl.spec import hazard_results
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
    """The hazard at the sites. Motions are at the surface, in the unit of the model's measure."""

    sites: Places
    shaking: Shaking
    amplification: Floats  # (sites,)
    levels: Floats  # the motions at which the curves are given
    rates: Floats  # (sites, levels): how often each level is exceeded in a year
    return_periods: Floats  # years
    values: Floats  # (sites, return periods): the motion
    years: float
    chances: Floats  # (sites, levels): of exceeding each level within `years`
    intensity_chances: Floats  # (sites, JMA classes): within `years`; no columns unless the model gives PGV

    @property
    def measure(self) -> str:
        return self.shaking.model.measure

    @property
    def usual_index(self) -> int:
        """The position of the return period that summaries and figures show."""
        return int(np.argmin(abs(np.log(self.return_periods / hazard_results.USUAL_PERIOD))))

    @property
    def usual_period(self) -> float:
        return self.return_periods[self.usual_index]

    @cached_property
    def groups(self) -> tuple[Ints, list[Words]]:
        """For each source the position of its group, and the groups' names."""
        return source_groups(self.shaking.events.names)

    def label(self, site: int) -> str:
        return str(self.sites.table["name"][site] or self.sites.table.ids[site])

    def contributions_at(self, site: int) -> list[Contributions]:
        """Return the sources' shares in one site's hazard, at each return period."""
        bedrock = self.values[site] / self.amplification[site]
        return contributions(self.shaking, self.sites.lat[site], self.sites.lon[site], bedrock)

    @cached_property
    def site_contributions(self) -> list[list[Contributions]]:
        """`contributions_at` for each of the first sites."""
        count = min(len(self.sites), hazard_results.MOST_SITES_EXPLAINED)
        return [self.contributions_at(site) for site in range(count)]


def make_study(request: Request) -> Study:
    """Read and check the sites and the sources, and compute each site's hazard."""
    findings = request.findings
    options = request.options
    for key, most in (
        ("levels", hazard_results.MAX_LEVELS),
        ("return_periods", hazard_results.MAX_RETURN_PERIODS),
    ):
        if len(options[key] or ()) > most:
            findings.error(_TOO_LONG.format(most=most), request.place(key))
    sites = locate(request, read_table(request.sources["sites"], SITES, findings))
    shaking = load_shaking(request, sites, curves_suffice=True)
    model = shaking.model
    levels = _distinct(options["levels"] or hazard_results.DEFAULT_LEVELS[model.measure])
    periods = _distinct(options["return_periods"])
    _check_size(request, sites, len(levels), Text("levels", "地震動の強さ"), hazard_results.MAX_CURVE_POINTS)
    _check_size(request, sites, len(shaking.events), Text("events", "地震"), hazard_results.MAX_PAIRS)
    amplification = surface_factors(request, sites, model)
    # The PGVs at which the JMA intensities begin are computed as further levels, and split off at the end.
    intensity_pgvs = np.empty(0)
    if model.measure == "pgv":
        intensity_pgvs = pgv_of_intensity(list(hazard_results.CLASSES), request.constants)
    bedrock = np.append(levels, intensity_pgvs) / amplification[:, None]
    rates, values = shaking.hazard(
        sites.lat,
        sites.lon,
        bedrock,
        rate_of_return_period(periods),
        request.stage(Text("Hazard curves", "ハザード曲線")),
    )
    never_reached = (values == 0).any(axis=1)
    if never_reached.any():
        findings.warn(_NEVER.format(n=int(never_reached.sum())))
    if not follows_cycles(request, shaking):
        shaking = shaking.of(shaking.events)
    chances = shaking.chances_within(options["years"], sites.lat, sites.lon, bedrock, rates)
    return Study(
        sites=sites,
        shaking=shaking,
        amplification=amplification,
        levels=levels,
        rates=rates[:, : len(levels)],
        return_periods=periods,
        values=values * amplification[:, None],
        years=options["years"],
        chances=chances[:, : len(levels)],
        intensity_chances=chances[:, len(levels) :],
    )


def _distinct(values: Iterable[float]) -> Floats:
    """Return each value once, in the order given."""
    return np.array(list(dict.fromkeys(values)), dtype=float)


def _check_size(request: Request, sites: Places, count: int, what: Text, most: int) -> None:
    if len(sites) * count > most:
        message = _TOO_MUCH.format(sites=len(sites), count=count, what=what, most=most)
        raise request.findings.fail(message, sites.table.place())
