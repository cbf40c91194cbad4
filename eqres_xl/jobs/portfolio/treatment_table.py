"""The table of a portfolio's treatments: retrofits, moves, insurance, sales and purchases."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.inputs.buildings.load import Buildings
from eqres_xl.jobs.portfolio import columns as spec
from eqres_xl.portfolio.exposure import Portfolio
from eqres_xl.portfolio.insurance import Cover
from eqres_xl.portfolio.treatments import Treatment
from eqres_xl.spec.buildings import RETROFITS
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import Table, read_table
from eqres_xl.tables.spelling import clean, quoted

_TOO_MANY = Text(
    "At most {n} treatments can be compared at once. Split the table.",
    "一度に比較できる対策は {n} 案までです。表を分けてください。",
)
_NO_SUCH_BUILDING = Text(
    "No building has the ID {ids}. Write the IDs as in the buildings table, separated by commas.",
    "ID が {ids} の建物はありません。建物の表と同じ ID をカンマ区切りで入力してください。",
)
_NO_RETROFIT = Text(
    'No "after retrofit" value, such as retrofit_is_value, is given for {ids}. Add it to the buildings.',
    "{ids} には「補強後のIs値」などの補強後の値がありません。建物の表に入力してください。",
)
_NONE_RETROFITTED = Text(
    'No building has an "after retrofit" value, such as retrofit_is_value. Add it to the buildings.',
    "「補強後のIs値」などの補強後の値が、どの建物にもありません。建物の表に入力してください。",
)
_NEEDED_FOR_MOVE = Text("A move needs this. Fill it in.", "移転にはこの項目が必要です。入力してください。")
_MOVED_TWICE = Text(
    "This treatment already moves {ids}. Give a second destination another treatment name.",
    "{ids} は同じ対策の中ですでに移転しています。別の移転先には、別の対策名を付けてください。",
)
_OTHER_ACTION = Text(
    'This applies only to the action "{action}". Clear it, or give it a row of its own.',
    "この項目は対策の種類が「{action}」の行でのみ使います。空欄にするか、行を分けてください。",
)
_NO_TERMS = Text(
    "No deductible, limit or share is given, so this cover pays every loss in full.",
    "免責金額・支払限度額・縮小割合のいずれもないため、損失の全額が支払われる保険として計算しました。",
)
_TINY_TERM = Text(
    "This was read as {amount:,.10g} million yen. If you meant a percentage of the cost, give the amount, "
    "or for a deductible use the column deductible_ratio.",
    "{amount:,.10g} 百万円として読みました。再調達価格に対する割合のつもりであれば、金額に直すか、"
    "免責なら「免責率」の列に入力してください。",
)
_HUGE_TERM = Text(
    "{amount:,.0f} million yen is more than the insured buildings cost ({cost:,.0f}). Check the unit.",
    "{amount:,.0f} 百万円は、対象建物の再調達価格（{cost:,.0f} 百万円）を超えています。"
    "単位を確認してください。",
)
_SHARED_LIMIT = Text(
    "{name}: the share applies after the limit, so the cover pays at most {most:,.10g} million yen {basis}.",
    "{name}: 縮小割合は支払限度額を適用した後に掛けるため、保険金は{basis}最大 {most:,.10g} 百万円です。",
)
_PERCENT_AS_AMOUNT = Text(
    "This column takes an amount. Put a percentage of the cost in the column deductible_ratio.",
    "この列には金額を入力します。再調達価格に対する割合は「免責率」の列に入力してください。",
)
_WHICH_TRADED = Text(
    "Name the buildings to sell or buy. One to buy needs a row in the buildings table.",
    "売却・取得する建物の ID を入力してください。取得する建物は、建物の表にも行が必要です。",
)
_NOT_HELD = Text(
    "This treatment does not hold {ids}: it is sold here, or only another treatment buys it. Take it out of "
    "this row, or add a row that buys it.",
    "この対策では {ids} を保有していません（同じ対策で売却するか、別の対策でのみ取得する建物です）。"
    "この行から除くか、取得の行を追加してください。",
)
_NOT_HELD_NOW = Text(
    "{ids} is a building to buy, so it is not held now and cannot be sold. Take it out of one of the rows.",
    "{ids} は取得する建物で、現状では保有していないため売却できません。どちらかの行から除いてください。",
)
_NOTHING_HELD = Text(
    "This leaves no building held. Keep at least one.",
    "保有する建物がなくなります。1棟以上を残してください。",
)
_NO_PROFIT = Text(
    "This policy covers lost profit, but none of its buildings has a loss per day closed (daily_loss).",
    "この保険は営業損失を補償しますが、対象の建物に「1日あたりの営業損失」の入力がありません。",
)
_PER_EARTHQUAKE = Text("in an earthquake", "1回の地震につき")
_PER_BUILDING = Text("for each building", "1棟につき")


@dataclass(frozen=True)
class Treatments:
    table: Table
    targets: list[Ints]  # the buildings of each row
    to_buy: Mask  # the buildings that some treatment buys, which are not held now

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self.table["treatment"]))

    def rows(self, name: str, *actions: str) -> list[int]:
        """The treatment's rows with one of these actions, or with any."""
        chosen = self.table["treatment"] == name
        if actions:
            chosen &= np.isin(self.table["action"], actions)
        return np.flatnonzero(chosen).tolist()

    def touched(self, name: str, action: str) -> Mask:
        """The buildings to which the treatment does this."""
        touched = np.zeros(len(self.to_buy), dtype=bool)
        for row in self.rows(name, action):
            touched[self.targets[row]] = True
        return touched

    def held(self, name: str) -> Mask:
        """The buildings held after the treatment."""
        return (~self.to_buy | self.touched(name, "buy")) & ~self.touched(name, "sell")

    def reordered(self, order: Ints) -> Treatments:
        """For the same buildings in this order."""
        position = np.argsort(order)
        return Treatments(self.table, [position[rows] for rows in self.targets], self.to_buy[order])

    def destinations(self) -> list[tuple[float, float, Place]]:
        table = self.table
        rows = np.flatnonzero((table["action"] == "move") & ~np.isnan(table["lat"] + table["lon"]))
        return [(table["lat"][row], table["lon"][row], table.place(row, "lat")) for row in rows.tolist()]

    def apply(self, name: str, portfolio: Portfolio, loaded: Buildings) -> Treatment:
        """`portfolio` and `loaded` have every building listed, with those to buy last."""
        table, everyone = self.table, np.arange(portfolio.size)
        retrofitted = self.touched(name, "retrofit")
        both = portfolio.joined(portfolio._replace(inventory=loaded.retrofitted))
        after = both.take(everyone + portfolio.size * retrofitted)
        after = after._replace(amplification=np.array(loaded.amplification))
        for row in self.rows(name, "move"):
            for field in spec.DESTINATION:
                if table.given(field.key)[row]:
                    getattr(after, field.key)[self.targets[row]] = table[field.key][row]
        after = after._replace(amplification=loaded.loss_amplification(after.amplification))
        after = after.holding(self.held(name))
        return Treatment(
            portfolio=after,
            retrofitted=np.flatnonzero(retrofitted),
            moved=np.flatnonzero(self.touched(name, "move")),
            covers=[self._priced_cover(row, after.inventory.total_cost) for row in self.rows(name, "insure")],
            sold=np.flatnonzero(self.touched(name, "sell")),
        )

    def warn_of_terms(self, inventory: Inventory) -> None:
        """Of amounts that look like a percentage, or like yen, and of a policy with nothing to cover."""
        table, cost = self.table, inventory.total_cost
        profit = inventory.daily_loss * inventory.construction_days
        for row in np.flatnonzero(table["action"] == "insure").tolist():
            cover = self._cover(row)
            if cover.for_profit and not profit[cover.buildings].any():
                table.findings.warn(_NO_PROFIT, table.place(row, "covers"))
            values = (cost + profit * cover.for_profit)[cover.buildings]
            insured = values.max() if cover.per_building else values.sum()
            for key in ("deductible", "limit"):
                amount = table[key][row]
                if 0 < amount < min(1, insured / 1000):
                    table.findings.warn(_TINY_TERM.format(amount=amount), table.place(row, key))
                elif insured < amount:
                    table.findings.warn(_HUGE_TERM.format(amount=amount, cost=insured), table.place(row, key))

    def notes(self) -> list[Text]:
        """Policies differ in whether a limit caps the loss or the payment, so say what was taken."""
        notes = []
        for row in np.flatnonzero(self.table["action"] == "insure").tolist():
            cover, name = self._cover(row), self.table["treatment"][row]
            if cover.share < 1 and cover.limit < np.inf:
                basis = _PER_BUILDING if cover.per_building else _PER_EARTHQUAKE
                notes.append(_SHARED_LIMIT.format(name=name, most=cover.share * cover.limit, basis=basis))
        return list(dict.fromkeys(notes))[: spec.MAX_TREATMENTS]

    def _cover(self, row: int) -> Cover:
        table = self.table
        terms = {key: table[key][row] for key in ("deductible", "limit", "share") if table.given(key)[row]}
        return Cover(
            self.targets[row],
            **terms,
            per_building=table["basis"][row] == "building",
            for_damage=table["covers"][row] != "profit",
            for_profit=table["covers"][row] in ("profit", "both"),
        )

    def _priced_cover(self, row: int, cost: Floats) -> Cover:
        """With a percentage deductible turned into money. `cost` is that of each building."""
        cover, ratio = self._cover(row), self.table["deductible_ratio"][row]
        if np.isnan(ratio):
            return cover
        insured = cost[cover.buildings, None]
        if not cover.per_building:
            insured = insured.sum()
        return cover._replace(deductible=np.maximum(cover.deductible, ratio * insured))


def load_treatments(source: Source, buildings: Table, findings: Findings) -> Treatments:
    """Records faults in `findings`, and goes on."""
    table = read_table(source, spec.TREATMENTS, findings)
    spelling: dict[str, str] = {}  # 案1 and 案１ are one treatment
    table["treatment"][:] = [spelling.setdefault(clean(name), name) for name in table["treatment"]]
    _explain_percentages(table)
    _check_columns(table)
    targets = _named_buildings(table, buildings)
    to_buy = np.zeros(len(buildings), dtype=bool)
    for row in np.flatnonzero(table["action"] == "buy").tolist():
        to_buy[targets[row]] = True
    treatments = Treatments(table, targets, to_buy)
    if len(treatments.names) > spec.MAX_TREATMENTS:
        findings.error(_TOO_MANY.format(n=spec.MAX_TREATMENTS), table.place(None, "treatment"))
        return treatments
    can_retrofit = buildings.any_given(field.key for field in RETROFITS.values())
    for name in treatments.names:
        held = treatments.held(name)
        for row in treatments.rows(name, "retrofit", "insure"):
            if not table.given("buildings")[row]:
                targets[row] = np.flatnonzero(held & (can_retrofit | (table["action"][row] == "insure")))
        _check_buildings(treatments, name, buildings, can_retrofit)
    return treatments


def _explain_percentages(table: Table) -> None:
    """The reader's remedy for 5% in a column of money is to drop the sign, which would mean 5 million yen."""
    problems, column = table.findings.problems, table.place(None, "deductible")
    for index, problem in enumerate(problems):
        in_column = (problem.place.file, problem.place.header) == (column.file, column.header)
        if in_column and re.search("[%％]", problem.message.en):
            problems[index] = replace(problem, message=_PERCENT_AS_AMOUNT)


def _check_columns(table: Table) -> None:
    action = table["action"]
    labels = {choice.key: choice.label for choice in spec.ACTION.choices}
    for key, fields in (("move", spec.DESTINATION), ("insure", spec.TERMS)):
        for field in fields:
            misplaced = table.given(field.key) & (action != key) & (action != "")
            table.reject(misplaced, field.key, _OTHER_ACTION.format(action=labels[key]))
    for key in ("buildings", "lat", "lon"):
        table.reject((action == "move") & ~table.given(key), key, _NEEDED_FOR_MOVE)
    table.reject(np.isin(action, ["sell", "buy"]) & ~table.given("buildings"), "buildings", _WHICH_TRADED)
    has_terms = table.any_given(["deductible", "deductible_ratio", "limit", "share"])
    for row in np.flatnonzero((action == "insure") & ~has_terms):
        table.findings.warn(_NO_TERMS, table.place(row, "action"))


def _named_buildings(table: Table, buildings: Table) -> list[Ints]:
    """The buildings that each row names, by ID, or by a name that only one of them has."""
    names = [clean(name) for name in buildings["name"]]
    count = Counter(names)
    position = {name: row for row, name in enumerate(names) if count[name] == 1 and name}
    position |= {clean(id): row for row, id in enumerate(buildings.ids)}
    position |= {id: row for row, id in enumerate(buildings.ids)}
    targets = []
    for row, cell in enumerate(table["buildings"]):
        listed, unknown = _listed(cell, position)
        targets.append(listed)
        if unknown:
            _reject_buildings(table, row, _NO_SUCH_BUILDING.format(ids=_some(unknown)))
    return targets


def _check_buildings(treatments: Treatments, name: str, buildings: Table, can_retrofit: Mask) -> None:
    """That each of the treatment's rows can be carried out on the buildings that it names."""
    table, held = treatments.table, treatments.held(name)
    moved = np.zeros(len(buildings), dtype=bool)
    for row in treatments.rows(name):
        action, listed = table["action"][row], treatments.targets[row]
        faults: list[tuple[Text, Mask]] = []
        if action == "sell":
            faults.append((_NOT_HELD_NOW, treatments.to_buy[listed]))
        elif action != "buy":
            faults.append((_NOT_HELD, ~held[listed]))
        if action == "retrofit":
            faults.append((_NO_RETROFIT, ~can_retrofit[listed]))
        if action == "move":
            faults.append((_MOVED_TWICE, moved[listed]))
            moved[listed] = True
        for message, at_fault in faults:
            if at_fault.any():
                ids = buildings.ids[listed[at_fault]].tolist()
                _reject_buildings(table, row, message.format(ids=_some(ids)))
        if action == "retrofit" and not len(listed):
            _reject_buildings(table, row, _NONE_RETROFITTED)
        if (action == "sell" and not held.any()) or (action == "buy" and treatments.to_buy.all()):
            _reject_buildings(table, row, _NOTHING_HELD)


def _reject_buildings(table: Table, row: int, message: Text) -> None:
    table.reject(np.arange(len(table)) == row, "buildings", message)


def _listed(cell: str, position: dict[str, int]) -> tuple[Ints, list[str]]:
    """The buildings that a cell names, and the names that match none. An ID may itself hold a comma."""
    whole = cell in position or clean(cell) in position
    names = [cell] if whole else [part.strip() for part in re.split(r"[,;、，；\n]", cell)]
    found = {name: position.get(name, position.get(clean(name))) for name in names if name}
    rows = np.unique(np.array([row for row in found.values() if row is not None], dtype=np.int64))
    return rows, [name for name, row in found.items() if row is None] if found or not cell else [cell]


def _some(ids: list[str]) -> Text:
    shown = [Text('"{id}"', "「{id}」").format(id=quoted(name)) for name in ids[:5]]
    return join([*shown, "…"] if len(ids) > 5 else shown)
