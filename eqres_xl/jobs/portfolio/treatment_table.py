"""The table of a portfolio's treatments: retrofits, moves and insurance."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.jobs.buildings.load import Buildings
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
    "This was read as {amount:,.10g} million yen. If you meant a percentage of the cost, give the amount.",
    "{amount:,.10g} 百万円として読みました。再調達価格に対する割合のつもりであれば、金額に直してください。",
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
_PER_EARTHQUAKE = Text("in an earthquake", "1回の地震につき")
_PER_BUILDING = Text("for each building", "1棟につき")


@dataclass(frozen=True)
class Treatments:
    table: Table
    targets: list[Ints]  # the buildings of each row

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self.table["treatment"]))

    def destinations(self) -> list[tuple[float, float, Place]]:
        table = self.table
        rows = np.flatnonzero((table["action"] == "move") & ~np.isnan(table["lat"] + table["lon"]))
        return [(table["lat"][row], table["lon"][row], table.place(row, "lat")) for row in rows.tolist()]

    def apply(self, name: str, portfolio: Portfolio, loaded: Buildings) -> Treatment:
        table = self.table
        after = portfolio._replace(amplification=loaded.amplification).take(np.arange(portfolio.size))
        touched = {action.key: np.zeros(portfolio.size, dtype=bool) for action in spec.ACTION.choices}
        covers = []
        for row in np.flatnonzero(table["treatment"] == name).tolist():
            action, buildings = table["action"][row], self.targets[row]
            touched[action][buildings] = True
            if action == "insure":
                covers.append(self._cover(row))
            for field in spec.DESTINATION:
                if table.given(field.key)[row]:
                    getattr(after, field.key)[buildings] = table[field.key][row]
        after = after._replace(
            inventory=_mixed(portfolio.inventory, loaded.retrofitted, touched["retrofit"]),
            amplification=loaded.loss_amplification(after.amplification),
        )
        return Treatment(after, np.flatnonzero(touched["retrofit"]), np.flatnonzero(touched["move"]), covers)

    def warn_of_terms(self, cost: Floats) -> None:
        """Of amounts that look like a percentage, or like yen. `cost` is that of each building."""
        table = self.table
        for row in np.flatnonzero(table["action"] == "insure").tolist():
            cover = self._cover(row)
            insured = cost[cover.buildings].max() if cover.per_building else cost[cover.buildings].sum()
            for key, amount in (("deductible", cover.deductible), ("limit", cover.limit)):
                if 0 < amount < min(1, insured / 1000):
                    table.findings.warn(_TINY_TERM.format(amount=amount), table.place(row, key))
                elif insured < amount < np.inf:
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
        return Cover(self.targets[row], **terms, per_building=table["basis"][row] == "building")


def load_treatments(source: Source, buildings: Table, findings: Findings) -> Treatments:
    """Records faults in `findings`, and goes on."""
    table = read_table(source, spec.TREATMENTS, findings)
    spelling: dict[str, str] = {}  # 案1 and 案１ are one treatment
    table["treatment"][:] = [spelling.setdefault(clean(name), name) for name in table["treatment"]]
    action = table["action"]
    for choice, fields in zip(spec.ACTION.choices[1:], (spec.DESTINATION, spec.TERMS), strict=True):
        for field in fields:
            misplaced = table.given(field.key) & (action != choice.key) & (action != "")
            table.reject(misplaced, field.key, _OTHER_ACTION.format(action=choice.label))
    for key in ("buildings", "lat", "lon"):
        table.reject((action == "move") & ~table.given(key), key, _NEEDED_FOR_MOVE)
    for row in np.flatnonzero((action == "insure") & ~table.any_given(["deductible", "limit", "share"])):
        findings.warn(_NO_TERMS, table.place(row, "action"))
    treatments = Treatments(table, _targets(table, buildings))
    if len(treatments.names) > spec.MAX_TREATMENTS:
        findings.error(_TOO_MANY.format(n=spec.MAX_TREATMENTS), table.place(None, "treatment"))
    return treatments


def _targets(table: Table, buildings: Table) -> list[Ints]:
    ids = buildings.ids
    position = {clean(name): row for row, name in enumerate(ids)} | {
        name: row for row, name in enumerate(ids)
    }
    can_retrofit = np.any([buildings.given(field.key) for field in RETROFITS.values()], axis=0)
    everything, retrofittable = np.arange(len(ids)), np.flatnonzero(can_retrofit)
    targets, faults = [], {}
    moved: dict[str, set[int]] = {}
    for row, (name, action, cell) in enumerate(
        zip(*(table[k] for k in ("treatment", "action", "buildings")), strict=True)
    ):
        listed, unknown = _listed(cell, position)
        targets.append(listed if cell else retrofittable if action == "retrofit" else everything)
        if unknown:
            faults[row] = _NO_SUCH_BUILDING.format(ids=_some(unknown))
        elif action == "retrofit" and not len(targets[row]):
            faults[row] = _NONE_RETROFITTED
        elif action == "retrofit" and not can_retrofit[listed].all():
            faults[row] = _NO_RETROFIT.format(ids=_some(ids[listed[~can_retrofit[listed]]].tolist()))
        elif action == "move":
            if twice := moved.setdefault(name, set()).intersection(listed.tolist()):
                faults[row] = _MOVED_TWICE.format(ids=_some(ids[sorted(twice)].tolist()))
            moved[name].update(listed.tolist())
    table.reject(np.isin(np.arange(len(table)), list(faults)), "buildings", faults.__getitem__)
    return targets


def _listed(cell: str, position: dict[str, int]) -> tuple[Ints, list[str]]:
    """The buildings that a cell names, and the names that match none. An ID may itself hold a comma."""
    names = [cell] if cell in position else [part.strip() for part in re.split(r"[,;、，；\n]", cell)]
    found = {name: position.get(name, position.get(clean(name))) for name in names if name}
    rows = np.unique(np.array([row for row in found.values() if row is not None], dtype=np.int64))
    return rows, [name for name, row in found.items() if row is None] if found or not cell else [cell]


def _some(ids: list[str]) -> Text:
    shown = [Text('"{id}"', "「{id}」").format(id=quoted(name)) for name in ids[:5]]
    return join([*shown, "…"] if len(ids) > 5 else shown)


def _mixed(before: Inventory, after: Inventory, changed: Mask) -> Inventory:
    """The `changed` buildings from `after`, and the rest from `before`."""
    after = after._replace(first=after.first + len(before.log_median))
    both = Inventory(
        **{name: np.concatenate([getattr(before, name), getattr(after, name)]) for name in Inventory._fields}
    )
    return both.take(np.arange(before.size) + before.size * changed)
