"""The distribution of the number of damaged buildings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.jobs.damage_count import JOB
from eqres_xl.jobs.damage_count import columns as spec
from eqres_xl.jobs.damage_count.stock import Stock, load_stock
from eqres_xl.portfolio.damage_count import distribution, mean_correlation, quantile, standard_deviation
from eqres_xl.running.job import Request
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Chart, Series
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.text import Text, Words

_MOST_POINTS = 1000
_STAGE = Text("Counting, ρ = {rho:.3g}", "被害棟数の計算（ρ = {rho:.3g}）")
_TOO_MANY = Text("Give at most {n} values.", "値は {n} 個までにしてください。").format(n=spec.MAX_COMPARED)
_SIZE = Text(
    "Buildings: {n:,}. Mean damage probability: {p:.3g}%. They share one response, and their capacities are "
    "independent.",
    "棟数 {n:,}、平均損傷確率 {p:.3g}%。応答は全棟で完全相関、耐力は互いに独立としています。",
)
_MEAN_RHO = Text(
    "ρ differs between buildings; its mean over all pairs is shown.",
    "ρ は建物の組ごとに異なるため、全ペアの平均を示します。",
)


class Case(NamedTuple):
    kind: str
    rho: float
    pmf: Floats

    @property
    def label(self) -> Words:
        rho = f"ρ = {self.rho:.3g}"
        return Text("{r}, equal buildings", "{r}、耐力一定").format(r=rho) if self.kind == "equal" else rho

    @property
    def at_least(self) -> Floats:
        return np.minimum(np.cumsum(self.pmf[::-1])[::-1], 1.0)


def run(request: Request) -> Report:
    if len(request.options["compare"]) > spec.MAX_COMPARED:
        request.findings.error(_TOO_MANY, request.place("compare"))
    stock = load_stock(request)
    cases = _cases(stock, request)
    size = int(stock.buildings.sum())
    mean = float(stock.buildings @ stock.probability)
    summary = _summary(cases, mean, stock.linear_rho)
    notes = [_SIZE.format(n=size, p=100 * mean / size), *([_MEAN_RHO] if np.ptp(stock.rho) else [])]

    def document() -> dict[str, Any]:
        first, *others = (
            {**row, "pmf": case.pmf} for row, case in zip(summary.records(), cases, strict=True)
        )
        return {"buildings": size, **first, "compared": others}

    columns = {spec.COUNT: np.arange(size + 1), spec.PMF: cases[0].pmf, spec.AT_LEAST: cases[0].at_least}
    main = ResultTable("distribution", Text("Distribution", "被害棟数の確率分布"), columns, summary=())
    return Report(JOB.title, [main, summary], document, figures=lambda: _charts(cases), notes=notes)


def _cases(stock: Stock, request: Request) -> list[Case]:
    """The one asked for, the same with each other ρ, and equal buildings of the same mean probability."""

    def case(kind: str, group: Stock) -> Case:
        rho = mean_correlation(group.rho, group.buildings)
        progress = request.stage(_STAGE.format(rho=rho))
        return Case(kind, rho, distribution(group.probability, group.rho, group.buildings, progress))

    cases = [case("given", stock)]
    for rho in dict.fromkeys(request.options["compare"]):
        if not np.allclose(stock.rho, rho, rtol=0, atol=1e-12):
            cases.append(case("compared", stock._replace(rho=np.array([rho]))))
    if np.ptp(stock.probability):
        mean = np.average(stock.probability, weights=stock.buildings, keepdims=True)
        cases.append(case("equal", Stock(stock.buildings.sum(keepdims=True), mean, np.array([cases[0].rho]))))
    return cases


def _summary(cases: Sequence[Case], mean: float, linear_rho: float) -> ResultTable:
    columns: dict[Field, Column] = {
        spec.CASE: [case.kind for case in cases],
        spec.RHO: [case.rho for case in cases],
        spec.MEAN: [mean] * len(cases),
        spec.STD: [standard_deviation(case.pmf) for case in cases],
        **{
            field: [int(quantile(case.pmf, level)) for case in cases]
            for level, field in spec.QUANTILES.items()
        },
        spec.NONE_DAMAGED: [case.pmf[0] for case in cases],
        spec.LINEAR_RHO: [linear_rho, *[math.nan] * (len(cases) - 1)],
    }
    return ResultTable("statistics", Text("Number damaged", "被害棟数の統計量"), columns)


def _charts(cases: Sequence[Case]) -> list[Chart]:
    # Each case is sampled where it changes, so that a narrow peak among 100,000 counts is not missed.
    levels = np.linspace(0, 1, _MOST_POINTS // 2)
    even = np.round(levels * (len(cases[0].pmf) - 1))
    shown = [
        np.union1d(even, _around(quantile(case.pmf, levels), len(case.pmf))).astype(int) for case in cases
    ]
    x = Axis(spec.COUNT.label, minimum=0, maximum=len(cases[0].pmf) - 1)

    def chart(key: str, title: Text, y: Axis, values: Sequence[Floats]) -> Chart:
        lines = zip(cases, shown, values, strict=True)
        series = [Series(c.label, k, v[k], "line_points" if len(v) <= 31 else "line") for c, k, v in lines]
        return Chart(key, title, x, y, series)

    top = _ceiling(cases)
    title = Text("Distribution of the number damaged", "被害棟数の確率分布")
    if top:
        title = Text("{t} (tall peaks cut off)", "{t}（高いピークは上部を省略）").format(t=title)
    return [
        chart(
            "distribution",
            title,
            Axis(spec.PMF.label, percent=True, minimum=0, maximum=top),
            [c.pmf for c in cases],
        ),
        chart(
            "at_least",
            Text("Chance of at least so many", "被害棟数の超過確率"),
            Axis(spec.AT_LEAST.label, percent=True, minimum=0, maximum=1),
            [case.at_least for case in cases],
        ),
    ]


def _ceiling(cases: Sequence[Case]) -> float | None:
    """Where to cut off peaks that would flatten the result: of a far narrower case, or at none and all."""
    heights = [float(np.quantile(c.pmf, 0.97) if c.rho >= 0.5 else c.pmf.max()) for c in cases]
    kept = max(height for height in heights if height <= 10 * heights[0])
    peaked = len(cases[0].pmf) > 31 and 0 < 2 * kept < max(c.pmf.max() for c in cases)
    return float(f"{1.25 * kept:.4g}") if peaked else None


def _around(counts: Floats, size: int) -> Floats:
    """The counts with their neighbours, so that a lone spike is drawn as one."""
    distinct = np.unique(counts)
    return np.clip(np.add.outer(distinct, [-1, 0, 1]), 0, size - 1).ravel()
