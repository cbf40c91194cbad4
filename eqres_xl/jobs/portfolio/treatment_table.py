"""The table of a portfolio's treatments: retrofits, moves, insurance, sales and purchases."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.inputs.buildings.load import Buildings
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.portfolio.exposure import Portfolio
from eqres_xl.portfolio.insurance import Cover
from eqres_xl.portfolio.treatments import Treatment
from eqres_xl.spec.buildings import RETROFITS
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.text import Text, Words, join
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import Table, read_table
from eqres_xl.tables.spelling import clean, quoted

_MOST_QUOTED = 5  # IDs in one message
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
_NO_DAILY_LOSS = Text(
    "This policy covers business loss, but none of its buildings has a loss per day (daily_loss).",
    "この保険は営業損失を補償しますが、対象の建物に「1日あたりの営業損失」の入力がありません。",
)
_PER_EARTHQUAKE = Text("in an earthquake", "1回の地震につき")
_PER_BUILDING = Text("for each building", "1棟につき")


@dataclass(frozen=True)
class Treatments:
    """The checked table of treatments. Rows with the same name make up one treatment."""

    table: Table
    targets: list[Ints]  # the buildings of each row
    to_buy: Mask  # the buildings that some treatment buys, which are not held now

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self.table["treatment"]))

    def rows(self, name: str, *actions: str) -> list[int]:
        """Return the treatment's rows that have one of these actions, or all its rows if none is named."""
        chosen = self.table["treatment"] == name
        if actions:
            chosen &= np.isin(self.table["action"], actions)
        return np.flatnonzero(chosen).tolist()

    def touched(self, name: str, action: str) -> Mask:
        """Return True for the buildings on which the treatment carries out this action."""
        touched = np.zeros(len(self.to_buy), dtype=bool)
        for row in self.rows(name, action):
            touched[self.targets[row]] = True
        return touched

    def held(self, name: str) -> Mask:
        """Return True for the buildings that are held after the treatment."""
        return (~self.to_buy | self.touched(name, "buy")) & ~self.touched(name, "sell")

    def reordered(self, order: Ints) -> Treatments:
        """Return the same treatments, for the buildings put in this order."""
        position = np.argsort(order)
        return Treatments(self.table, [position[rows] for rows in self.targets], self.to_buy[order])

    def destinations(self) -> list[tuple[float, float, Place]]:
        """Return the latitude and longitude of each move, with its place in the table."""
        table = self.table
        rows = np.flatnonzero((table["action"] == "move") & ~np.isnan(table["lat"] + table["lon"]))
        return [(table["lat"][row], table["lon"][row], table.place(row, "lat")) for row in rows.tolist()]

    def apply(self, name: str, portfolio: Portfolio, loaded: Buildings) -> Treatment:
        """Carry out one treatment, and return it as the engine takes it.

        `portfolio` and `loaded` have every building listed, with those to buy last.
        """
        table = self.table
        retrofitted = self.touched(name, "retrofit")
        # The second half of `both` holds each building as it would be after its retrofit.
        both = portfolio.joined(portfolio._replace(inventory=loaded.retrofitted))
        after = both.take(np.arange(portfolio.size) + portfolio.size * retrofitted)
        after = after._replace(amplification=np.array(loaded.amplification))
        for row in self.rows(name, "move"):
            for field in portfolio_columns.DESTINATION:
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
        """Warn of amounts that look like a percentage or like yen, and of a policy with nothing to cover."""
        table = self.table
        cost = inventory.total_cost
        profit = inventory.daily_loss * inventory.construction_days
        for row in np.flatnonzero(table["action"] == "insure").tolist():
            cover = self._cover(row)
            if cover.for_profit and not profit[cover.buildings].any():
                table.findings.warn(_NO_DAILY_LOSS, table.place(row, "covers"))
            values = (cost + profit * cover.for_profit)[cover.buildings]
            insured = values.max() if cover.per_building else values.sum()
            for key in ("deductible", "limit"):
                amount = table[key][row]
                if 0 < amount < min(1, insured / 1000):
                    table.findings.warn(_TINY_TERM.format(amount=amount), table.place(row, key))
                elif insured < amount:
                    table.findings.warn(_HUGE_TERM.format(amount=amount, cost=insured), table.place(row, key))

    def notes(self) -> list[Text]:
        """State the most that each policy with a limit and a share pays.

        Policies differ in whether a limit caps the loss or the payment, so the reader must know which was
        taken.
        """
        notes = []
        for row in np.flatnonzero(self.table["action"] == "insure").tolist():
            cover = self._cover(row)
            name = self.table["treatment"][row]
            if cover.share < 1 and cover.limit < np.inf:
                basis = _PER_BUILDING if cover.per_building else _PER_EARTHQUAKE
                notes.append(_SHARED_LIMIT.format(name=name, most=cover.share * cover.limit, basis=basis))
        return list(dict.fromkeys(notes))[: portfolio_columns.MAX_TREATMENTS]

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
        """Return the row's cover with a percentage deductible in money. `cost` is each building's."""
        cover = self._cover(row)
        ratio = self.table["deductible_ratio"][row]
        if np.isnan(ratio):
            return cover
        insured = cost[cover.buildings, None]
        if not cover.per_building:
            insured = insured.sum()
        return cover._replace(deductible=np.maximum(cover.deductible, ratio * insured))


def load_treatments(source: Source, buildings: Table, findings: Findings) -> Treatments:
    """Read and check the table of treatments. Errors are recorded in `findings`, and not raised."""
    table = read_table(source, portfolio_columns.TREATMENTS, findings)
    spelling: dict[str, str] = {}  # 案1 and 案１ are one treatment
    table["treatment"][:] = [spelling.setdefault(clean(name), name) for name in table["treatment"]]
    _explain_percentages(table)
    _check_columns(table)
    targets = _named_buildings(table, buildings)
    to_buy = np.zeros(len(buildings), dtype=bool)
    for row in np.flatnonzero(table["action"] == "buy").tolist():
        to_buy[targets[row]] = True
    treatments = Treatments(table, targets, to_buy)
    if len(treatments.names) > portfolio_columns.MAX_TREATMENTS:
        findings.error(_TOO_MANY.format(n=portfolio_columns.MAX_TREATMENTS), table.place(None, "treatment"))
        return treatments
    can_retrofit = buildings.any_given(field.key for field in RETROFITS.values())
    for name in treatments.names:
        held = treatments.held(name)
        # A row that names no building applies to all those that it can.
        for action, eligible in (("retrofit", held & can_retrofit), ("insure", held)):
            for row in treatments.rows(name, action):
                if not table.given("buildings")[row]:
                    targets[row] = np.flatnonzero(eligible)
        _check_buildings(treatments, name, buildings, can_retrofit)
    return treatments


def _explain_percentages(table: Table) -> None:
    """Reword the reader's error for a percentage in the column of deductibles.

    Its remedy for 5% in a column of money is to drop the sign, which would mean 5 million yen.
    """
    problems = table.findings.problems
    column = table.place(None, "deductible")
    for index, problem in enumerate(problems):
        in_column = (problem.place.file, problem.place.header) == (column.file, column.header)
        if in_column and re.search("[%％]", problem.message.en):
            problems[index] = replace(problem, message=_PERCENT_AS_AMOUNT)


def _check_columns(table: Table) -> None:
    """Check that each row fills in the columns that its action needs, and none of another action's."""
    action = table["action"]
    for key, fields in (("move", portfolio_columns.DESTINATION), ("insure", portfolio_columns.TERMS)):
        for field in fields:
            misplaced = table.given(field.key) & (action != key) & (action != "")
            table.reject(
                misplaced, field.key, _OTHER_ACTION.format(action=portfolio_columns.ACTION.choice_labels[key])
            )
    for key in ("buildings", "lat", "lon"):
        table.reject((action == "move") & ~table.given(key), key, _NEEDED_FOR_MOVE)
    table.reject(np.isin(action, ["sell", "buy"]) & ~table.given("buildings"), "buildings", _WHICH_TRADED)
    has_terms = table.any_given(["deductible", "deductible_ratio", "limit", "share"])
    for row in np.flatnonzero((action == "insure") & ~has_terms):
        table.findings.warn(_NO_TERMS, table.place(row, "action"))


def _named_buildings(table: Table, buildings: Table) -> list[Ints]:
    """Return the buildings that each row names, by ID or by a name that only one of them has."""
    names = [clean(name) for name in buildings["name"]]
    count = Counter(names)
    position = {name: row for row, name in enumerate(names) if count[name] == 1 and name}
    position |= {clean(id): row for row, id in enumerate(buildings.ids)}
    position |= {id: row for row, id in enumerate(buildings.ids)}
    targets = []
    for row, cell in enumerate(table["buildings"]):
        targeted, unknown = _parse_buildings(cell, position)
        targets.append(targeted)
        if unknown:
            _reject_buildings(table, row, _NO_SUCH_BUILDING.format(ids=_quoted_ids(unknown)))
    return targets


def _check_buildings(treatments: Treatments, name: str, buildings: Table, can_retrofit: Mask) -> None:
    """Check that each of the treatment's rows can be carried out on the buildings that it names."""
    table = treatments.table
    held = treatments.held(name)
    moved = np.zeros(len(buildings), dtype=bool)
    for row in treatments.rows(name):
        action = table["action"][row]
        targeted = treatments.targets[row]
        checks: list[tuple[Text, Mask]] = []
        if action == "sell":
            checks.append((_NOT_HELD_NOW, treatments.to_buy[targeted]))
        elif action != "buy":
            checks.append((_NOT_HELD, ~held[targeted]))
        if action == "retrofit":
            checks.append((_NO_RETROFIT, ~can_retrofit[targeted]))
        if action == "move":
            checks.append((_MOVED_TWICE, moved[targeted]))
            moved[targeted] = True
        for message, fails in checks:
            if fails.any():
                ids = buildings.ids[targeted[fails]].tolist()
                _reject_buildings(table, row, message.format(ids=_quoted_ids(ids)))
        if action == "retrofit" and not len(targeted):
            _reject_buildings(table, row, _NONE_RETROFITTED)
        if (action == "sell" and not held.any()) or (action == "buy" and treatments.to_buy.all()):
            _reject_buildings(table, row, _NOTHING_HELD)


def _reject_buildings(table: Table, row: int, message: Text) -> None:
    table.reject(np.arange(len(table)) == row, "buildings", message)


def _parse_buildings(cell: str, position: dict[str, int]) -> tuple[Ints, list[str]]:
    """Return the buildings that a cell names, and the names in it that match none."""
    if cell in position or clean(cell) in position:  # an ID may itself hold a comma
        names = [cell]
    else:
        names = [part.strip() for part in re.split(r"[,;、，；\n]", cell)]
    rows = []
    unknown = []
    for name in dict.fromkeys(filter(None, names)):
        row = position.get(name, position.get(clean(name)))
        if row is None:
            unknown.append(name)
        else:
            rows.append(row)
    if cell and not rows and not unknown:  # it holds nothing but separators
        unknown.append(cell)
    return np.unique(np.array(rows, dtype=np.int64)), unknown


def _quoted_ids(ids: list[str]) -> Text:
    shown: list[Words] = [Text('"{id}"', "「{id}」").format(id=quoted(id)) for id in ids[:_MOST_QUOTED]]
    if len(ids) > _MOST_QUOTED:
        shown.append("…")
    return join(shown)
