"""The buildings to be counted, from the options or from a table."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from eqres_xl.compute import Floats
from eqres_xl.jobs.damage_count import columns as count_columns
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

    buildings: Floats  # how many the group has
    probability: Floats  # that one of them is damaged
    rho: Floats
    linear_rho: float = math.nan  # by the paper's eq. 12, where every row gives medians


def load_stock(request: Request) -> Stock:
    """Read and check the table of buildings, or else the options for equal ones. Raises InputError."""
    options = request.options
    findings = request.findings
    table = None
    if "stock" in request.sources:
        table = read_table(request.sources["stock"], count_columns.STOCK, findings)
    for key in ("buildings", "probability"):
        if table is None and options[key] is None:
            findings.error(_NEEDED, request.place(key))
        elif table is not None and options[key] is not None:
            findings.error(_NOT_WITH_TABLE, request.place(key))
    log_stds = _log_stds(request, table)
    if table is not None:
        _check_rows(table, rho_is_given=options["rho"] is not None)
    findings.check()

    rho = np.array([options["rho"]]) if log_stds is None else response_share(*log_stds)
    if table is None:
        return Stock(np.array([options["buildings"]]), np.array([options["probability"]]), rho)
    table.reject((rho > FULL) & (rho <= FULL).any(), "capacity_log_std", _PARTLY_FULL)
    findings.check()
    stock = Stock(table["buildings"], table["probability"], np.broadcast_to(rho, len(table)))
    if log_stds is None:
        return stock
    return _from_medians(stock, table, *log_stds)


def _log_stds(request: Request, table: Table | None) -> tuple[Floats, Floats] | None:
    """Return each row's log standard deviations of response and of capacity.

    Return None where ρ is given, or where one of the two is missing.
    """
    options = request.options
    findings = request.findings
    given = [options[key] is not None or (table is not None and table.given(key).any()) for key in _LOG_STDS]
    if options["rho"] is not None:
        if any(given):
            findings.error(_TWO_CORRELATIONS, request.place("rho"))
        return None
    if not all(given):
        findings.error(_NO_CORRELATION, request.place("rho"))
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


def _check_rows(table: Table, rho_is_given: bool) -> None:
    """Check that each row gives its probability in exactly one way, and that the stock is not too large."""
    has_probability = table.given("probability")
    has_medians = table.given("response_median") & table.given("capacity_median")
    if not (has_probability | has_medians).any():
        table.findings.error(_NO_PROBABILITY, table.place())
    else:
        table.reject(~has_probability & ~has_medians, "probability", _NO_PROBABILITY)
    table.reject(has_probability & has_medians, "probability", _TWO_PROBABILITIES)
    if (has_medians & ~has_probability).any() and rho_is_given:
        table.findings.error(_MEDIANS_NEED_LOG_STDS, table.place(key="capacity_median"))
    if table["buildings"].sum() > count_columns.MAX_BUILDINGS:
        message = _TOO_MANY.format(n=table["buildings"].sum(), limit=count_columns.MAX_BUILDINGS)
        table.findings.error(message, table.place(key="buildings"))


def _from_medians(stock: Stock, table: Table, response_std: Floats, capacity_std: Floats) -> Stock:
    """Fill in the probability of each row that gives medians, by the paper's eq. 5 and 6."""
    margin = np.log(table["response_median"]) - np.log(table["capacity_median"])
    has_probability = table.given("probability")
    probability = np.where(
        has_probability, stock.probability, ndtr(margin / np.hypot(response_std, capacity_std))
    )
    if has_probability.any():
        return stock._replace(probability=probability)
    mean_ratio = np.exp(np.clip(margin + (response_std**2 - capacity_std**2) / 2, -100, 100))
    linear = mean_correlation(response_share(response_std, capacity_std, mean_ratio), stock.buildings)
    return stock._replace(probability=probability, linear_rho=linear)
