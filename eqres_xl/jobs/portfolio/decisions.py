"""The sentences that answer a manager's questions, for the console and the report alike."""

from __future__ import annotations

from typing import Any

import numpy as np

from eqres_xl.jobs.portfolio.changes import CHANGE
from eqres_xl.reports.chapters import users_words
from eqres_xl.reports.rounding import days_text, money_text, percent_text
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_MOST_CAUSES = 3
_NOTABLE_UNEXPLAINED = 0.03  # of the earlier PML; sampling alone seldom leaves as much unexplained
_MOVED = Text(
    "Since the earlier list, the PML has gone from {was} ({old}) to {now} ({new}).",
    "ポートフォリオPML は、前回の {was}（{old}）から {now}（{new}）になりました。",
)
_CAUSES = Text("The largest changes: {causes}.", "主な要因は、{causes}です。")
_CAUSE = Text("{name}, {change}, {money}", "{name}の{change}（{money}）")
_UNEXPLAINED = Text(
    "Of that change, {money} comes from the method and from sampling.",
    "このうち {money}は、計算方法の違いとサンプリングの誤差によるものです。",
)
_NO_CHANGE = Text("No property has changed.", "物件の変更はありません。")
_BUSINESS_LOSS = Text(
    "Once in {years:,.10g} years, business loss reaches {profit} beside damage of {damage}, the two in one "
    "earthquake reach {total}, and the longest downtime is {days} days.",
    "再現期間{years:,.10g}年の営業損失は {profit}、物的損失は {damage}、同じ地震での両者の合計は {total}、"
    "最長の停止日数は {days} 日です。",
)
_WITHIN = Text("Within the budget of {budget}:", "予算 {budget}の範囲内では、")
_OF_ALL = Text("Of the treatments with a stated cost:", "費用の示された対策のうち、")
_BEST_BENEFIT = Text(
    '"{name}" has the largest net benefit, {money} a year.',
    "年間純便益が最大の対策は「{name}」（{money}/年）です。",
)
_NO_BENEFIT = Text(
    "none saves more in an average year than it costs.", "年間の損失低減額が費用を上回る対策はありません。"
)
_BEST_FALL = Text(
    '"{name}" lowers the {years:,.10g}-year loss most, by {money}.',
    "再現期間{years:,.10g}年の損失を最も減らす対策は「{name}」（{money}）です。",
)


def business_loss_sentence(at_reference: dict[str, float]) -> Text:
    """State the business loss and downtime in the risk curve's row at the reference return period."""
    return _BUSINESS_LOSS.format(
        years=at_reference["return_period"],
        profit=money_text(at_reference["business_loss"]),
        damage=money_text(at_reference["loss"]),
        total=money_text(at_reference["total_loss"]),
        days=days_text(at_reference["closed_days"]),
    )


def best_treatments(treatments: ResultTable, years: float, budget: float | None) -> Text:
    """Name the treatments with the largest net benefit and fall in loss. Blank if none has its costs."""
    rows = treatments.records()
    as_it_is = rows[0]
    by_benefit = _marked(rows, "benefit")
    by_fall = _marked(rows, "reduction")
    if by_benefit is None or by_fall is None:
        return BLANK
    sentences = [_OF_ALL]
    if budget is not None:
        sentences = [_WITHIN.format(budget=money_text(budget))]
    if by_benefit is as_it_is:
        sentences.append(_NO_BENEFIT)
    else:
        money = money_text(by_benefit["net_annual_benefit"])
        sentences.append(_BEST_BENEFIT.format(name=users_words(by_benefit["treatment"]), money=money))
    if by_fall is not as_it_is:
        money = money_text(by_fall["total_loss_reduction"])
        sentences.append(_BEST_FALL.format(name=users_words(by_fall["treatment"]), years=years, money=money))
    return join(sentences, SENTENCES)


def _marked(rows: list[dict[str, Any]], measure: str) -> dict[str, Any] | None:
    """Return the row that is marked as the best by this measure, if there is one."""
    for row in rows:
        if row["best_within_budget"] in (measure, "both"):
            return row
    return None


def since_earlier(changes: ResultTable) -> Text:
    """State how the PML has moved since the earlier list, and the largest causes."""
    first, unexplained, *steps, last = changes.records()
    moved = _MOVED.format(
        was=percent_text(first["pml_ratio"], 2),
        old=money_text(first["pml"]),
        now=percent_text(last["pml_ratio"], 2),
        new=money_text(last["pml"]),
    )
    if abs(unexplained["pml_change"]) > _NOTABLE_UNEXPLAINED * first["pml"]:
        moved = join([moved, _UNEXPLAINED.format(money=_signed(unexplained["pml_change"]))], SENTENCES)
    if not steps:
        return join([moved, _NO_CHANGE], SENTENCES)
    labels = {choice.key: Text(choice.label.en.lower(), choice.label.ja) for choice in CHANGE.choices}
    causes = []
    for row in np.argsort([-abs(step["pml_change"]) for step in steps], kind="stable")[:_MOST_CAUSES]:
        step = steps[row]
        cause = _CAUSE.format(
            name=short_name(step["name"] or step["id"]),
            change=labels[step["change"]],
            money=_signed(step["pml_change"]),
        )
        causes.append(cause)
    return join([moved, _CAUSES.format(causes=join(causes, Text("; ", "、")))], SENTENCES)


def _signed(money: float) -> Text:
    sign = "-" if money < 0 else "+"
    return join([sign, money_text(abs(money))], BLANK)


def short_name(name: Words) -> Words:
    """Return a user's name shortened to one line, or the program's own words as they are."""
    return users_words(name) if isinstance(name, str) else name
