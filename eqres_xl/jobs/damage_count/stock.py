"""The buildings to be counted, from the options or from a table."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from eqres_xl.compute import Floats
from eqres_xl.jobs.damage_count import columns as spec
from eqres_xl.portfolio.damage_count import FULL, mean_correlation, response_share
from eqres_xl.running.job import Request
from eqres_xl.spec.text import Text
from eqres_xl.tables.reader import Table, read_table

_LOG_STDS = ("response_log_std", "capacity_log_std")

_NEEDED = Text(
    "Give this, as in --buildings 100 --probability 0.3 --rho 0.3, or give a table of buildings.",
    "この値を指定するか（例: --buildings 100 --probability 0.3 --rho 0.3）、建物群の表を指定してください。",
)
_NOT_WITH_TABLE = Text(
    "This is for equal buildings, and a table was given too. Leave out one of them.",
    "同じ条件の建物のための設定ですが、建物群の表も指定されています。どちらか一方にしてください。",
)
_NO_CORRELATION = Text(
    "Give ρ, or the log standard deviations of both response and capacity.",
    "相関係数 ρ、または応答と耐力の両方の対数標準偏差を指定してください。",
)
_TWO_CORRELATIONS = Text(
    "Give either ρ or the log standard deviations, not both.",
    "相関係数 ρ と対数標準偏差は、どちらか一方だけを指定してください。",
)
NO_SCATTER = Text(
    "The two log standard deviations cannot both be 0.",
    "2つの対数標準偏差を、ともに 0 にすることはできません。",
)
_NO_LOG_STD = Text(
    "Give a value here, or as a setting for all rows.",
    "ここに値を入力するか、全行に共通の値を設定で指定してください。",
)
_PARTLY_FULL = Text(
    "This building is fully correlated, and others are not. Give a log std of capacity of at least 0.01.",
    "この建物は完全相関ですが、ほかの建物はそうではありません。"
    "耐力の対数標準偏差を 0.01 以上にしてください。",
)
_NO_PROBABILITY = Text(
    "Give the damage probability, or the medians of both response and capacity.",
    "損傷確率、または応答と耐力の両方の中央値を入力してください。",
)
_TWO_PROBABILITIES = Text(
    "Give either the damage probability or the two medians, not both.",
    "損傷確率と、応答・耐力の中央値は、どちらか一方だけを入力してください。",
)
_MEDIANS_NEED_LOG_STDS = Text(
    "Medians give a probability only with the two log standard deviations. Give those in place of ρ.",
    "中央値から損傷確率を求めるには、2つの対数標準偏差が必要です。ρ の代わりに指定してください。",
)
_TOO_MANY = Text(
    "The table stands for {n:,.0f} buildings, and the limit is {limit:,}. Split it by area.",
    "棟数の合計が {n:,.0f} で、上限の {limit:,} を超えています。地域ごとに分けてください。",
)


class Stock(NamedTuple):
    """A row for each group of like buildings."""

    buildings: Floats
    probability: Floats
    rho: Floats
    linear_rho: float = math.nan


def load_stock(request: Request) -> Stock:
    options, findings = request.options, request.findings
    table = read_table(request.sources["stock"], spec.STOCK, findings) if "stock" in request.sources else None
    for key in ("buildings", "probability"):
        if (options[key] is None) == (table is None):
            findings.error(_NEEDED if table is None else _NOT_WITH_TABLE, request.place(key))
    log_stds = _log_stds(request, table)
    if table is not None:
        _check_rows(table, log_stds is not None or options["rho"] is None)
    findings.check()
    rho = np.array([options["rho"]]) if log_stds is None else response_share(*log_stds)
    if table is None:
        return Stock(np.array([options["buildings"]]), np.array([options["probability"]]), rho)
    table.reject((rho > FULL) & (rho <= FULL).any(), "capacity_log_std", _PARTLY_FULL)
    findings.check()
    stock = Stock(table["buildings"], table["probability"], np.broadcast_to(rho, len(table)))
    return stock if log_stds is None else _from_medians(stock, table, *log_stds)


def _log_stds(request: Request, table: Table | None) -> tuple[Floats, Floats] | None:
    """Those of response and capacity for each row, or None where ρ is given or something is missing."""
    options, findings = request.options, request.findings
    given = [options[key] is not None or (table is not None and table.given(key).any()) for key in _LOG_STDS]
    if options["rho"] is not None or not all(given):
        if options["rho"] is None or any(given):
            findings.error(
                _NO_CORRELATION if options["rho"] is None else _TWO_CORRELATIONS, request.place("rho")
            )
        return None
    values = []
    for key in _LOG_STDS:
        value = np.array([options[key]], dtype=float)
        if table is not None:
            table.reject(~table.given(key) & np.isnan(value), key, _NO_LOG_STD)
            value = np.where(table.given(key), table[key], value)
        values.append(value)
    if (values[0] + values[1] == 0).any():
        findings.error(NO_SCATTER, request.place("capacity_log_std"))
    return values[0], values[1]


def _check_rows(table: Table, has_log_stds: bool) -> None:
    direct, medians = (
        table.given("probability"),
        table.given("response_median") & table.given("capacity_median"),
    )
    if not (direct | medians).any():
        table.findings.error(_NO_PROBABILITY, table.place())
    else:
        table.reject(~direct & ~medians, "probability", _NO_PROBABILITY)
    table.reject(direct & medians, "probability", _TWO_PROBABILITIES)
    if (medians & ~direct).any() and not has_log_stds:
        table.findings.error(_MEDIANS_NEED_LOG_STDS, table.place(key="capacity_median"))
    if table["buildings"].sum() > spec.MAX_BUILDINGS:
        message = _TOO_MANY.format(n=table["buildings"].sum(), limit=spec.MAX_BUILDINGS)
        table.findings.error(message, table.place(key="buildings"))


def _from_medians(stock: Stock, table: Table, response_std: Floats, capacity_std: Floats) -> Stock:
    """The paper's eq. 5 and 6."""
    margin = np.log(table["response_median"]) - np.log(table["capacity_median"])
    direct = table.given("probability")
    probability = np.where(direct, stock.probability, ndtr(margin / np.hypot(response_std, capacity_std)))
    if direct.any():
        return stock._replace(probability=probability)
    mean_ratio = np.exp(np.clip(margin + (response_std**2 - capacity_std**2) / 2, -100, 100))
    linear = mean_correlation(response_share(response_std, capacity_std, mean_ratio), stock.buildings)
    return stock._replace(probability=probability, linear_rho=linear)
