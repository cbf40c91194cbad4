"""The distribution of the number of damaged buildings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Final, NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.jobs.damage_count import JOB
from eqres_xl.jobs.damage_count import columns as count_columns
from eqres_xl.jobs.damage_count.stock import Stock, load_stock
from eqres_xl.portfolio.damage_count import distribution, mean_correlation, quantile, standard_deviation
from eqres_xl.running.job import Request
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Chart, Series
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.text import Text, Words

_MOST_POINTS = 1000
_FEW_COUNTS = 31  # a chart of no more than these marks each one
_STAGE = Text("Counting, ρ = {rho:.3g}", "被害棟数の計算（ρ = {rho:.3g}）")
_TOO_MANY = Text("Give at most {n} values.", "値は {n} 個までにしてください。").format(
    n=count_columns.MAX_COMPARED
)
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
    """The distribution under one assumption."""

    kind: str  # a key of the column `case`
    rho: float  # the mean over all pairs of buildings
    pmf: Floats  # the probability of each number damaged, shape (buildings + 1,)

    @property
    def label(self) -> Words:
        rho = f"ρ = {self.rho:.3g}"
        if self.kind == "equal":
            return Text("{r}, equal buildings", "{r}、耐力一定").format(r=rho)
        return rho

    @property
    def at_least(self) -> Floats:
        """The probability of each number damaged or more."""
        return np.minimum(np.cumsum(self.pmf[::-1])[::-1], 1.0)


def run(request: Request) -> Report:
    """Read the buildings, and report the distribution of the number damaged."""
    if len(request.options["compare"]) > count_columns.MAX_COMPARED:
        request.findings.error(_TOO_MANY, request.place("compare"))
    stock = load_stock(request)
    cases = _cases(stock, request)
    size = int(stock.buildings.sum())
    mean = float(stock.buildings @ stock.probability)
    summary = _summary(cases, mean, stock.linear_rho)
    notes = [_SIZE.format(n=size, p=100 * mean / size)]
    if np.ptp(stock.rho):
        notes.append(_MEAN_RHO)
    columns = {
        count_columns.COUNT: np.arange(size + 1),
        count_columns.PMF: cases[0].pmf,
        count_columns.AT_LEAST: cases[0].at_least,
    }
    main = ResultTable("distribution", Text("Distribution", "被害棟数の確率分布"), columns, summary=())
    return Report(
        JOB.title,
        [main, summary],
        json=lambda: _json(size, summary, cases),
        figures=lambda: _charts(cases),
        notes=notes,
    )


def _json(size: int, summary: ResultTable, cases: Sequence[Case]) -> dict[str, Any]:
    rows = summary.records()
    for row, case in zip(rows, cases, strict=True):
        row["pmf"] = case.pmf
    return {"buildings": size, **rows[0], "compared": rows[1:]}


def _cases(stock: Stock, request: Request) -> list[Case]:
    """Compute the case asked for, the same with each other ρ, and equal buildings of the same mean."""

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
        equal = Stock(stock.buildings.sum(keepdims=True), mean, np.array([cases[0].rho]))
        cases.append(case("equal", equal))
    return cases


def _summary(cases: Sequence[Case], mean: float, linear_rho: float) -> ResultTable:
    columns: dict[Field, Column] = {
        count_columns.CASE: [case.kind for case in cases],
        count_columns.RHO: [case.rho for case in cases],
        count_columns.MEAN: [mean] * len(cases),
        count_columns.STD: [standard_deviation(case.pmf) for case in cases],
    }
    for level, field in count_columns.QUANTILES.items():
        columns[field] = [int(quantile(case.pmf, level)) for case in cases]
    columns[count_columns.NONE_DAMAGED] = [case.pmf[0] for case in cases]
    columns[count_columns.LINEAR_RHO] = [linear_rho] + [math.nan] * (len(cases) - 1)
    return ResultTable("statistics", Text("Number damaged", "被害棟数の統計量"), columns)


def _charts(cases: Sequence[Case]) -> list[Chart]:
    """Return the charts of the probability of each number damaged, and of that number or more."""
    size = len(cases[0].pmf)
    style: Final = "line_points" if size <= _FEW_COUNTS else "line"
    exactly = []
    at_least = []
    for case in cases:
        counts = _drawn_counts(case.pmf)
        exactly.append(Series(case.label, counts, case.pmf[counts], style))
        at_least.append(Series(case.label, counts, case.at_least[counts], style))

    ceiling = _ceiling(cases)
    title = Text("Distribution of the number damaged", "被害棟数の確率分布")
    if ceiling:
        title = Text("{t} (tall peaks cut off)", "{t}（高いピークは上部を省略）").format(t=title)
    count_axis = Axis(count_columns.COUNT.label, minimum=0, maximum=size - 1)
    exactly_axis = Axis(count_columns.PMF.label, percent=True, minimum=0, maximum=ceiling)
    at_least_axis = Axis(count_columns.AT_LEAST.label, percent=True, minimum=0, maximum=1)
    at_least_title = Text("Chance of at least so many", "被害棟数の超過確率")
    return [
        Chart("distribution", title, count_axis, exactly_axis, exactly),
        Chart("at_least", at_least_title, count_axis, at_least_axis, at_least),
    ]


def _drawn_counts(pmf: Floats) -> Ints:
    """Return the counts at which to draw a distribution.

    Some are evenly spaced. The rest lie at its quantiles, so that a narrow peak among 100,000 is not missed.
    """
    levels = np.linspace(0, 1, _MOST_POINTS // 2)
    even = np.round(levels * (len(pmf) - 1))
    return np.union1d(even, _around(quantile(pmf, levels), len(pmf))).astype(int)


def _ceiling(cases: Sequence[Case]) -> float | None:
    """Return the probability at which to cut off peaks that would flatten the result, or None for no cut.

    Such a peak is that of a far narrower case, or at none and at all damaged where ρ is high.
    """
    heights = []
    for case in cases:
        if case.rho >= 0.5:
            heights.append(float(np.quantile(case.pmf, 0.97)))
        else:
            heights.append(float(case.pmf.max()))
    kept = max(height for height in heights if height <= 10 * heights[0])
    tallest = max(case.pmf.max() for case in cases)
    if len(cases[0].pmf) > _FEW_COUNTS and 0 < 2 * kept < tallest:
        return float(f"{1.25 * kept:.4g}")
    return None


def _around(counts: Floats, size: int) -> Floats:
    """Return the counts with their neighbours, so that a lone spike is drawn as one."""
    distinct = np.unique(counts)
    return np.clip(np.add.outer(distinct, [-1, 0, 1]), 0, size - 1).ravel()
