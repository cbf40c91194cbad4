"""Compare the loss models with published PMLs, observed damage and repair bills.

    python scripts/validate_loss.py SHARED_DATA_FOLDER

rewrites the tables of docs/validation.md and validation.ja.md, and draws their plots. The folder holds the
third-party files loss/*.csv, jma/tohoku-2011.xml and address/towns.csv.xz. No constant is fitted here.
"""

from __future__ import annotations

import lzma
import re
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import spearmanr

import eqres_xl
from eqres_xl.reports.pictures.style import house_style
from eqres_xl.spec.text import LANGS, Lang, Text, Words, say

DOCS = Path(__file__).resolve().parent.parent / "docs"
PAGES: dict[Lang, Path] = {"en": DOCS / "validation.md", "ja": DOCS / "validation.ja.md"}
DEFINITIONS = {
    "risk_curve": Text("risk curve", "リスクカーブ基準"),
    "scenario": Text("scenario", "シナリオ地震基準"),
    "motion": Text("motion", "地震動基準"),
}
MODELS = {
    "standard": Text("`standard`", "標準モデル"),
    "graded": Text("`graded`", "段階損失モデル"),
    "eqres": Text("`eqres`", "論文モデル"),
}
FUNDS = {
    "Japan Excellent": Text("Japan Excellent", "ジャパンエクセレント"),
    "Healthcare & Medical": Text("Healthcare & Medical", "ヘルスケア＆メディカル"),
    "Japan Prime Realty": Text("Japan Prime Realty", "日本プライムリアルティ"),
    "ORIX JREIT": Text("ORIX JREIT", "オリックス不動産"),
    "Daiwa Office": Text("Daiwa Office", "大和証券オフィス"),
}
CONSTANT_PML, CONSTANT = 0.06, Text("6% for every building", "全棟一律 6%")
WITHIN_TWOFOLD = Text("Within a factor of 2", "倍半分以内")
# The paper's model needs costs by part, and takes the shares of the paper's office.
PAPER_COSTS = {"cost_structure": 197, "cost_equipment": 190, "cost_finish": 144, "cost_other": 17}
# PMLs in %, before and after the assessor changed its method: Advance Residence Investment Corporation's
# notice of 10 October 2007. The wards are read from the buildings' names; the notice gives no year or type.
FLATS = pd.DataFrame(
    [
        ("港区", 6.79, 5.39),
        ("品川区", 8.64, 6.28),
        ("目黒区", 6.69, 2.66),
        ("世田谷区", 8.09, 8.15),
        ("港区", 9.79, 6.34),
        ("渋谷区", 7.65, 3.60),
        ("世田谷区", 14.67, 6.26),
        ("新宿区", 5.09, 7.73),
        ("千代田区", 10.16, 6.26),
    ],
    columns=["ward", "earlier", "published"],
)
OFFICE_WARDS = ("千代田区", "中央区", "港区", "新宿区", "渋谷区")
ERA_YEARS = {"to 1981": 1976, "1982-89": 1986, "1990-2000": [1992, 1998], "from 2001": 2005}
# Each count of damaged condominiums, and its estimated PGV in cm/s where there is one.
SURVEYS = {
    "miyagi_condos": (Text("Miyagi 2011, census", "2011年 宮城県・悉皆調査"), 71.0),
    "kumamoto_city_condos": (Text("Kumamoto 2016, census", "2016年 熊本・悉皆調査"), 80.0),
    "kobe_condos": (Text("Kobe 1995, census", "1995年 兵庫県南部・悉皆調査"), None),
    "tohoku_condos": (Text("Tohoku 2011, managed buildings", "2011年 東北・管理受託物件"), None),
    "kumamoto_condos": (Text("Kumamoto 2016, managed buildings", "2016年 熊本・管理受託物件"), None),
}
TOKYO_2011_PGV, REPORT_PGV, MEAN_LOSS_PGV = 27.0, 40.0, 90.0  # cm/s
MALL = {"address": "熊本県上益城郡嘉島町上島2232", "structure": "S", "year": 2005, "cost_total": 100.0}
STATES = ("slight", "minor", "moderate", "major")
MOTIONS = np.geomspace(10, 400, 400)

Row = Sequence[Words]


def assess(model: str = "standard", definition: str = "motion", **columns: Any) -> pd.DataFrame:
    values = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    table = pd.DataFrame(dict(zip(columns, values, strict=True)))
    return eqres_xl.assess(table, loss_model=model, pml_definition=definition, lang="en")


def percents(values: Any, digits: int = 1) -> str:
    return ", ".join(f"{100 * value:.{digits}f}" for value in np.atleast_1d(values)) + "%"


def span(values: Any, digits: int = 1) -> str:
    return f"{100 * min(values):.{digits}f}–{100 * max(values):.{digits}f}%"


def markdown(header: Row, rows: Iterable[Row]) -> Text:
    lines = [header, ["---"] * len(header), *rows]

    def table(lang: Lang) -> str:
        worded = [[say(cell, lang) for cell in line] for line in lines]
        return "\n".join("| " + " | ".join(line) + " |" for line in worded)

    return Text(table("en"), table("ja"))


def model_label(model: str, definition: str) -> Text:
    wording = Text("{model}, {definition}", "{model}・{definition}")
    return wording.format(model=MODELS[model], definition=DEFINITIONS[definition])


# Published PMLs


def read_filings(data: Path) -> pd.DataFrame:
    """The two funds' buildings, each placed at its town. Of mixed types or two blocks, the first is taken."""
    filed = pd.read_csv(data / "loss" / "published_pml_filings.csv")
    buildings = pd.DataFrame(
        {
            "address": filed["address"],
            "structure": filed["structure"].str.extract("(SRC|RC|S)", expand=False),
            "year": filed["completed"].str.extract(r"(\d{4})", expand=False).astype(int),
            "storeys": filed["storeys"].astype(str).str.extract(r"([0-9]+)", expand=False).astype(int),
        }
    )
    with tempfile.TemporaryDirectory() as folder:
        towns = Path(folder) / "towns.csv"
        towns.write_bytes(lzma.decompress((data / "address" / "towns.csv.xz").read_bytes()))
        placed = eqres_xl.assess(buildings, towns=towns, lang="en")
    return buildings.assign(
        lat=placed["lat"],
        lon=placed["lon"],
        amplification=placed["amplification"],
        at_town=placed["located_by"] == "town",
        owner=filed["owner"],
        as_of=filed["as_of"],
        cost_total=filed["replacement_cost_myen"],
        published=filed["pml_pct"] / 100,
        published_earlier=filed["pml_earlier_pct"] / 100,
        published_portfolio=filed["portfolio_pml_pct"] / 100,
    )


def facts_of(filings: pd.DataFrame) -> dict[str, pd.Series]:
    return {key: filings[key] for key in ("lat", "lon", "amplification", "structure", "year", "storeys")}


def scores(computed: Any, published: pd.Series) -> list[str]:
    computed = np.broadcast_to(np.asarray(computed, dtype=float), len(published))
    ratio = computed / published.to_numpy()
    within = np.mean((ratio >= 0.5) & (ratio <= 2))
    rank = f"{spearmanr(computed, published)[0]:.2f}" if np.ptp(computed) else "–"
    return [f"{np.median(ratio):.2f}", f"{within:.0%}", rank]


def filings_table(filings: pd.DataFrame) -> Text:
    facts, published = facts_of(filings), filings["published"]
    bold = Text("**{words}**", "**{words}**")
    pmls: dict[Text, Any] = {bold.format(words=CONSTANT): np.full(len(filings), CONSTANT_PML)}
    for model in ("standard", "graded"):
        for definition in DEFINITIONS:
            pmls[model_label(model, definition)] = assess(model, definition, **facts)["pml_ratio"].to_numpy()
    pmls[model_label("eqres", "motion")] = assess("eqres", **facts, **PAPER_COSTS)["pml_ratio"].to_numpy()
    unplaced = {key: filings[key] for key in ("address", "structure", "year", "storeys")}
    title = Text(
        "`standard`, risk curve, with no town list", "標準モデル・リスクカーブ基準（町丁目データなし）"
    )
    pmls[title] = assess("standard", "risk_curve", **unplaced)["pml_ratio"].to_numpy()
    funds = {owner: (filings["owner"] == owner).to_numpy() for owner in filings["owner"].unique()}
    rows = []
    for name, pml in pmls.items():
        by_fund = ["; ".join(scores(pml[own], published[own])) for own in funds.values()]
        rows.append([name, *scores(pml, published), *by_fund])
    twice = filings.dropna(subset="published_earlier")
    earlier = scores(twice["published_earlier"], twice["published"])
    title = Text(
        "The fund's own earlier PMLs, for {count} of them", "同じファンドの以前の公表値（{count}棟）"
    )
    rows.append([title.format(count=len(twice)), *earlier, "", ""])
    header = [
        "PML",
        Text("Median ÷ published", "公表値に対する比の中央値"),
        WITHIN_TWOFOLD,
        Text("Rank correlation", "順位相関"),
    ]
    title = Text("{fund} ({count})", "{fund}（{count}棟）")
    by_owner = [title.format(fund=FUNDS[owner], count=own.sum()) for owner, own in funds.items()]
    return markdown([*header, *by_owner], rows)


def funds_table(filings: pd.DataFrame) -> Text:
    """Each fund's buildings of its latest filing, but for those with no cost."""
    rows = []
    for owner, held in filings.groupby("owner", sort=False):
        fund = held[held["as_of"] == held["as_of"].max()].dropna(subset="cost_total")
        published = fund["published_portfolio"].iloc[0]
        table = pd.DataFrame(facts_of(fund)).assign(cost_total=fund["cost_total"])
        cases = {Text("Not used", "使わない"): table}
        for definition, name in DEFINITIONS.items():
            reported = {"reported_pml_ratio": fund["published"], "reported_pml_definition": definition}
            cases[Text("Taken as {name}", "{name}とみなす").format(name=name)] = table.assign(**reported)
        wording = Text("{fund}, {count} buildings: **{pml}**", "{fund} {count}棟: **{pml}**")
        title: Words = wording.format(fund=FUNDS[str(owner)], count=len(fund), pml=percents(published, 2))
        for case, buildings in cases.items():
            whole = eqres_xl.run("portfolio", buildings, loss_model="standard", lang="en").json()
            ratios = [whole[key] / whole["total_cost"] for key in ("probable_loss", "scenario_pml")]
            rows.append([title, case, *(f"{percents(r, 2)} (× {r / published:.1f})" for r in ratios)])
            title = ""
    header = [
        Text("Fund, and its published PML", "ファンドと公表 PML"),
        Text("Its buildings' reported PMLs", "物件別の公表 PML"),
        Text("Risk curve", "リスクカーブ基準"),
        Text("Scenario", "シナリオ地震基準"),
    ]
    return markdown(header, rows)


def other_pmls_table(data: Path) -> Text:
    sheds = pd.read_csv(data / "loss" / "published_pml_buildings.csv")
    shed_facts = {key: sheds[key] for key in ("lat", "lon", "amplification", "year")}
    sets = {
        Text("14 warehouses, as RC", "物流施設14棟（RC造と仮定）"): (
            shed_facts | {"use": "warehouse"},
            sheds["published_pml_pct"] / 100,
        ),
        Text("9 blocks of flats in Tokyo, as RC of 2005", "東京の共同住宅9棟（2005年の RC造と仮定）"): (
            {"address": "東京都" + FLATS["ward"], "year": 2005},
            FLATS["published"] / 100,
        ),
    }
    rows = []
    for name, (facts, published) in sets.items():
        pml = assess(definition="risk_curve", structure="RC", **facts)["pml_ratio"]
        found = ("; ".join(scores(computed, published)) for computed in (pml, CONSTANT_PML))
        rows.append([name, span(published), *found])
    means = pd.read_csv(data / "loss" / "published_pml_by_era.csv").set_index("built")["mean_pml_pct"] / 100
    by_era = []
    for years in ERA_YEARS.values():
        ward, structure, year = (axis.ravel() for axis in np.meshgrid(OFFICE_WARDS, ["RC", "S"], years))
        address = np.char.add("東京都", ward)
        found_pmls = assess(definition="risk_curve", address=address, structure=structure, year=year)
        by_era.append(found_pmls["pml_ratio"].mean())
    title = Text(
        "Funds' offices: mean PML, built to 1981, 1982–89, 1990–2000, later",
        "ファンドの事務所の平均 PML（1981年以前、1982〜89年、1990〜2000年、それ以降）",
    )
    rows.append([title, percents(means[list(ERA_YEARS)]), percents(by_era), ""])
    pml = assess(is_value=0.61, scenario_pgv=REPORT_PGV)["pml_ratio"]
    title = Text(
        f"One engineering report: Is 0.61 at about {REPORT_PGV:g} cm/s, by motion",
        f"ある調査報告書の例: Is値 0.61、約 {REPORT_PGV:g} cm/s、地震動基準",
    )
    rows.append([title, "9.7%", percents(pml), ""])
    return markdown(
        [
            Text("Buildings", "建物"),
            Text("Published", "公表値"),
            model_label("standard", "risk_curve"),
            CONSTANT,
        ],
        rows,
    )


# Observed damage and repair bills


def reached(table: pd.DataFrame) -> np.ndarray:
    """The chance of each of STATES or worse, shaped (buildings, states)."""
    chances = table[[f"chance_{state}" for state in (*STATES, "collapse")]].fillna(0).to_numpy()
    return chances[:, ::-1].cumsum(axis=1)[:, ::-1][:, :-1]


def damage_table(data: Path) -> Text:
    files = ("observed_counts.csv", "observed_kumamoto_census.csv")
    counts = pd.concat([pd.read_csv(data / "loss" / name) for name in files]).set_index("id")
    shares = counts[[*STATES, "collapse"]].fillna(0).div(counts["n"], axis=0)
    observed = dict(zip(counts.index, reached(shares.add_prefix("chance_")), strict=True))
    curves = [
        reached(assess(model, scenario_pgv=MOTIONS, structure="RC", year=2000))
        for model in ("standard", "graded")
    ]
    rows = []
    for key, (name, pgv) in SURVEYS.items():
        found = []
        for curve in curves:
            motion = pgv or np.interp(observed[key][0], curve[:, 0], MOTIONS)
            found.append(percents([np.interp(motion, MOTIONS, state) for state in curve.T]))
        shaken = (
            Text(f"About {pgv:g} cm/s", f"約 {pgv:g} cm/s")
            if pgv
            else Text("Matched to slight", "軽微以上の率に合わせた値")
        )
        title = Text("{name}: {count}", "{name}（{count}棟）").format(
            name=name, count=f"{counts['n'][key]:,}"
        )
        rows.append([title, shaken, percents(observed[key]), *found])
    header = [
        Text("Condominiums", "マンション（棟数）"),
        Text("Motion", "地震動"),
        Text("Slight, minor, moderate, major, or worse", "軽微・小破・中破・大破以上の率"),
        MODELS["standard"],
        MODELS["graded"],
    ]
    return markdown(header, rows)


def surveyed(share: str) -> Text:
    """A survey's share, such as "0.09" or "over 0.3", as a percentage."""
    bound, _, number = share.rpartition(" ")
    figure = percents(float(number), 0)
    japanese = {"": "", "over": " 超", "under": " 未満"}[bound]
    return Text(f"{bound} {figure}".strip(), figure + japanese)


def wood_rows(data: Path) -> Iterator[Row]:
    """Each survey's motion is the one at which the model matches its houses from before 1981."""
    wood = pd.read_csv(data / "loss" / "observed_wood.csv").set_index(["event", "era", "measure"])["value"]
    curves = {
        year: assess(structure="W", year=year, scenario_pgv=MOTIONS) for year in (1975, 1985, 1995, 2005)
    }
    mashiki = Text(
        "Wooden houses, Mashiki 2016, at the motion that matches the older ones: collapsed, 1981–2000; later",
        "2016年 益城町の木造住宅（旧耐震の被害率に合わせた地震動）: 倒壊率（1981〜2000年; それ以降）",
    )
    noto = Text(
        "Wooden houses, Noto 2024, at the motion that matches the older ones: "
        "half collapsed or worse, 1981–2000; later",
        "2024年 能登の木造住宅（旧耐震の被害率に合わせた地震動）: 半壊以上の率（1981〜2000年; それ以降）",
    )
    for event, measure, states, title in (
        ("Mashiki 2016", "storey collapse", ["chance_collapse"], mashiki),
        ("Noto 2024", "half or worse", ["chance_major", "chance_collapse"], noto),
    ):
        old, middle, new = (wood[event, era, measure] for era in ("to 1981", "1981-2000", "from 2000"))
        chance = {year: table[states].sum(axis=1) for year, table in curves.items()}
        at = {year: np.interp(float(old.split()[-1]), chance[1975], chance[year]) for year in curves}
        yield (
            title,
            Text("{middle}; {new}", "{middle}; {new}").format(middle=surveyed(middle), new=surveyed(new)),
            f"{span([at[1985], at[1995]], 0)}; {percents(at[2005], 0)}",
        )


def repair_rows(data: Path, filings: pd.DataFrame) -> Iterator[Row]:
    bills = pd.read_csv(data / "loss" / "fund_repair_costs.csv").set_index("owner")
    in_2011 = bills[bills["event"] == "Tohoku 2011"].dropna(subset=["buildings", "cost_myen"])
    each = in_2011["cost_myen"] / in_2011["buildings"]
    offices = filings[filings["owner"] == "Japan Excellent"]
    facts = {key: offices[key] for key in ("structure", "year", "storeys", "cost_total")}
    shaken = assess(scenario_pgv=TOKYO_2011_PGV, **facts)
    ratio = shaken["nel"].sum() / offices["cost_total"].sum()
    bill, ours = f"{each.min():.1f}–{each.max():.1f}", f"{shaken['nel'].mean():.1f}"
    yield (
        Text(
            f"Tohoku 2011: {len(each)} funds' repairs, mostly in Tokyo at about {TOKYO_2011_PGV:g} cm/s",
            f"2011年 東北: {len(each)}ファンドの修繕費（主に東京、約 {TOKYO_2011_PGV:g} cm/s）",
        ),
        Text(
            f"{bill} million yen a building; all funds under 0.1% of their assets",
            f"1棟あたり {bill}百万円。どのファンドも資産の 0.1% 未満",
        ),
        Text(
            f"{ours} million yen, or {percents(ratio, 2)} of cost, for Japan Excellent's offices",
            f"ジャパンエクセレントの事務所で {ours}百万円（再調達価格の {percents(ratio, 2)}）",
        ),
    )
    mall = bills.loc["AEON REIT"]
    result = eqres_xl.run("portfolio", pd.DataFrame([MALL]), scenario="Kumamoto 2016", lang="en")
    mean = result.table("scenario")["mean_loss"].iloc[0] / MALL["cost_total"]
    high = result.table("scenario_losses").set_index("non_exceedance")["loss_ratio"][0.9]
    share = mall["cost_myen"] / mall["acquisition_price_myen"]
    yield (
        Text(
            "Kumamoto 2016: one mall beside the fault, whose ground liquefied",
            "2016年 熊本: 断層近傍で液状化した商業施設1件",
        ),
        Text(
            f"{share:.0%} of its price, land included; its published PML was {mall['pml_pct']:g}%",
            f"土地を含む取得価格の {share:.0%}。公表 PML は {mall['pml_pct']:g}%",
        ),
        Text(
            f"Mean {percents(mean, 0)} of cost in that scenario, and {percents(high, 0)} at 90%",
            f"この地震での平均は再調達価格の {percents(mean, 0)}、90%非超過値は {percents(high, 0)}",
        ),
    )


def observed_2011_table(data: Path, filings: pd.DataFrame) -> Text:
    """The 92 buildings under JMA's report of 2011, beside other funds' bills. Costs are in million yen."""
    priced = filings.dropna(subset="cost_total")
    buildings = priced[["address", "structure", "year", "storeys", "cost_total"]]
    report = data / "jma" / "tohoku-2011.xml"
    result = eqres_xl.run("portfolio", buildings, observed=report, samples=1000, lang="en")
    sites = result.table("site_losses").join(priced[["owner", "cost_total"]]).dropna(subset="mean_loss")
    groups = {Text("Both funds", "両ファンド"): sites}
    for owner, held in sites.groupby("owner"):
        groups[FUNDS[str(owner)]] = held
    rows: list[Row] = []
    for name, held in groups.items():
        loss, low, high = (held[key].sum() for key in ("mean_loss", "mean_loss_low", "mean_loss_high"))
        of_cost = percents(loss / held["cost_total"].sum(), 3)
        share: Words = Text(f"{of_cost} of cost", f"再調達価格の {of_cost}")
        title = Text("`standard`: {name}", "標準モデル: {name}").format(name=name)
        total = f"{loss:,.0f} ({low:,.0f}–{high:,.0f})"
        rows.append([title, str(len(held)), total, f"{loss / len(held):.1f}", share])
    bills = pd.read_csv(data / "loss" / "fund_repair_costs.csv")
    for bill in bills[bills["event"] == "Tohoku 2011"].dropna(subset=["buildings", "cost_myen"]).itertuples():
        share = ""
        if not np.isnan(bill.acquisition_price_myen):
            of_price = percents(bill.cost_myen / bill.acquisition_price_myen, 3)
            share = Text(f"{of_price} of price, land included", f"土地を含む取得価格の {of_price}")
        title = Text("Bill: {name}", "修繕費: {name}").format(name=FUNDS[bill.owner])
        each = f"{bill.cost_myen / bill.buildings:.1f}"
        rows.append([title, f"{bill.buildings:.0f}", f"{bill.cost_myen:,.0f}", each, share])
    header = [
        Text("Fund", "ファンド"),
        Text("Buildings", "棟数"),
        Text("Loss, million yen", "損失（百万円）"),
        Text("For each building", "1棟あたり"),
        Text("Share", "割合"),
    ]
    return markdown(header, rows)


def mean_loss_row(data: Path) -> Row:
    log_pgv = np.log10(MEAN_LOSS_PGV)
    intensity = 2.002 + 2.603 * log_pgv - 0.213 * log_pgv**2  # Fujimoto and Midorikawa (2005)
    curves = pd.read_csv(data / "loss" / "cabinet_office_2025_curves.csv")
    # Total collapse loses all, and half collapse half.
    cabinet = [
        np.interp(intensity, curve["jma_intensity"], (curve["total"] + curve["half_or_worse"]) / 2)
        for _, curve in curves.query("structure == 'RC' and era == '1981-'").groupby("storeys")
    ]
    return (
        Text(
            f"Mean loss of RC from after 1981, at {MEAN_LOSS_PGV:g} cm/s",
            f"新耐震の RC造の平均損失率（{MEAN_LOSS_PGV:g} cm/s）",
        ),
        Text(
            f"GEM's Japan model 17–18%; the Cabinet Office's curves {span(cabinet, 0)}",
            f"GEM の日本モデルは 17–18%、内閣府の被害率曲線は {span(cabinet, 0)}",
        ),
        percents(assess(structure="RC", year=2005, scenario_pgv=MEAN_LOSS_PGV)["nel_ratio"]),
    )


def tables(data: Path, filings: pd.DataFrame) -> list[Text]:
    header = [Text("Compared", "比較の対象"), Text("Evidence", "実績・他のモデル"), MODELS["standard"]]
    return [
        filings_table(filings),
        funds_table(filings),
        other_pmls_table(data),
        damage_table(data),
        markdown(header, [*repair_rows(data, filings), mean_loss_row(data), *wood_rows(data)]),
        observed_2011_table(data, filings),
    ]


def with_tables(page: str, new: Sequence[str]) -> str:
    """The page with its first tables replaced by these, in order."""
    remaining = iter(new)
    return re.sub(r"(?m)^\|.*(?:\n\|.*)*", lambda _: next(remaining), page, count=len(new))


def draw(filings: pd.DataFrame, lang: Lang) -> None:
    computed = assess(definition="risk_curve", **facts_of(filings))["pml_ratio"]
    figure = Figure(figsize=(6.4, 5.4), layout="constrained")
    axes, ends = figure.subplots(), np.array([0.8 * min(0.5, 100 * computed.min()), 30])
    axes.fill_between(ends, ends / 2, ends * 2, color="0.92", label=WITHIN_TWOFOLD(lang))
    axes.plot(ends, ends, color="0.45", linewidth=1)
    axes.axhline(100 * CONSTANT_PML, color="0.2", linestyle="--", linewidth=1, label=CONSTANT(lang))
    styles = (("o", "#1f5fa8"), ("^", "#c8631b"))
    for (owner, fund), (marker, color) in zip(filings.groupby("owner", sort=False), styles, strict=True):
        points = (100 * fund["published"], 100 * computed[fund.index])
        axes.scatter(*points, marker=marker, color=color, alpha=0.8, label=FUNDS[str(owner)](lang))
    ticks = [0.5, 1, 2, 5, 10, 20]
    axes.set(xscale="log", yscale="log")
    axes.set_xlabel(Text("Published PML (%)", "公表 PML（%）")(lang))
    axes.set_ylabel(Text("Standard model, risk curve (%)", "標準モデル・リスクカーブ基準（%）")(lang))
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_yticks(ticks, map(str, ticks))
    axes.set(xlim=ends, ylim=ends)
    axes.minorticks_off()
    axes.legend(loc="upper left", fontsize=9)
    figure.savefig(DOCS / "images" / f"validation-{lang}.png", dpi=90)


def main(data: Path) -> None:
    warnings.simplefilter("ignore", UserWarning)  # those about the inputs
    filings = read_filings(data)
    found = tables(data, filings)
    for lang in LANGS:
        page = PAGES[lang]
        page.write_text(with_tables(page.read_text("utf-8"), [table(lang) for table in found]), "utf-8")
        with house_style(lang):
            draw(filings, lang)
    placed = f"{filings['at_town'].sum()} of {len(filings)} buildings were placed at their towns."
    sys.stdout.buffer.write("\n\n".join([*(table("en") for table in found), placed, ""]).encode("utf-8"))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
