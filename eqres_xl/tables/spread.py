"""One building spread over several rows: a row for each storey, direction or peril."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Mask
from eqres_xl.spec.namings import DIRECTION_OR_STOREY
from eqres_xl.spec.text import Text
from eqres_xl.tables.columns import DITTOS
from eqres_xl.tables.headers import cell_text, texts
from eqres_xl.tables.leftovers import Leftovers
from eqres_xl.tables.listing import listed_rows
from eqres_xl.tables.packed import Cells
from eqres_xl.tables.scales import cost_keys
from eqres_xl.tables.spelling import plain
from eqres_xl.tables.table import Table

PLACE_KEYS = ("address", "lat", "lon")
_OF_A_STOREY = ("use", "floor_area")  # these may differ between the rows of one building
_PERILS = re.compile(r".*perils?(?:covered)?")
_SPLITS = re.compile(r"(?:診断|対象|検討|加力)?(?:階|層|方向|階方向)|storey|story|floor|level|direction|dir")
_PART = re.compile(rf"(?:{DIRECTION_OR_STOREY})+")
_PART_SUFFIX = re.compile(
    r"[ 　(（_-]*(?:[BＢ]?\d+(?:階|F|Ｆ)|[XYＸＹ]方向|(?:補強|改修)[前後]|現[状況])+[)）]?$", re.MULTILINE
)
# The headers, and else the cells, of a column that tells wings or flats apart.
_WING_OR_FLAT = re.compile(
    r"(?:号?棟|号?館|建物|校舎|ブロック|工区|号?室|部屋|住戸|区画|家屋|専有部分)(?:番号?|記号|名称?|区分|別|no|id)?|"
    r"(?:wing|block|building|bldg|unit|flat|room|suite)(?:no|number|name|id)?"
)
_NAMES_A_WING = re.compile(r".+(?:棟|館|校舎|号室)")
_STOREY_HELD = re.compile(r"(?:所在|入居|専有|所有|保有|賃[借貸]|使用)(?:階数?|フロア)")
_ONE_BUILDING = Text(
    "Several rows describe one building, and are read as one, with the lowest Is value or Qu/Qun and the "
    "cost counted once: {groups}.",
    "1棟が複数の行に分かれているため、1棟にまとめました（Is値・Qu/Qun は最小値、価格は1行分）: {groups}。",
)
_MAYBE_ONE = Text(
    "Rows with the same name and place are counted as separate buildings: {groups}. If they are one, "
    "put it in one row, with its lowest Is value and its whole cost.",
    "名称と場所が同じ行を、別々の建物として数えています: {groups}。"
    "同じ建物なら、最小の Is値と建物全体の価格で1行にまとめてください。",
)
_AREAS_DIFFER = Text(
    "The floor area differs between the rows of one building, and is not used: {groups}.",
    "同じ建物の行で延床面積が異なるため、面積は使っていません: {groups}。",
)
_TELLS_APART = Text("Tells the rows of one building apart", "同じ建物の行の区別")
_NAMES_WING = Text("Tells wings or flats apart", "棟・住戸の区別")


def gather_rows(table: Table, leftovers: Leftovers, used: Cells) -> Table:
    """Return the table with one row for each building. Warn of rows that only may be one building.

    `used` holds the cells of the header's columns.
    """
    if table.spec.unique != "id" or len(table) < 2:
        return table
    if not any(field.naming.combine == "lowest" for field in table.spec.fields):
        return table
    return _Gatherer(table, leftovers, used).gather()


class _Gatherer:
    def __init__(self, table: Table, leftovers: Leftovers, used: Cells) -> None:
        self._table, self._leftovers = table, leftovers
        self._lowest = [field.key for field in table.spec.fields if field.naming.combine == "lowest"]
        self._labels = [key for key in ("id", "name") if table.has(key)]
        self._facts = [
            key for key in table.columns if key not in (*self._lowest, *self._labels, *_OF_A_STOREY)
        ]
        described = table.any_given(self._facts)
        # True where a row has an Is value or Qu/Qun and no other fact, although other rows have some.
        self._only_lowest = table.any_given(self._lowest) & ~described & described.any()
        self._perils: Cells = {}
        self._storeys: Cells = {}  # and directions
        self._wings: Cells = {}  # and flats
        self._classify_columns(used)

    def _classify_columns(self, used: Cells) -> None:
        """Find the columns that tell perils, storeys and wings apart."""
        table, leftovers = self._table, self._leftovers
        for index, cells in leftovers.cells.items():
            header = plain(leftovers.header.text(index).rpartition(" ")[2])
            names = leftovers.header.names(index)
            words = {plain(text) for text in texts(cells[:200].tolist())} - {"", *DITTOS}
            if _PERILS.fullmatch(header):
                self._perils[index] = cells
            elif any(_WING_OR_FLAT.fullmatch(name) or _STOREY_HELD.fullmatch(name) for name in names):
                self._wings[index] = cells
            elif _SPLITS.fullmatch(header) or (words and all(map(_PART.fullmatch, words))):
                self._storeys[index] = cells
            elif words and all(map(_NAMES_A_WING.fullmatch, words)):
                self._wings[index] = cells
        for column in leftovers.header.columns:  # 棟名 beside 施設名
            if column.field.key == "name" and column.index != table.columns.get("name", column).index:
                self._wings[column.index] = used[column.index]

    def gather(self) -> Table:
        table = self._table
        merged, unclear, wing_names = self._find_buildings()
        if unclear:
            table.findings.warn_and_advise(
                _MAYBE_ONE.format(groups=listed_rows(table, unclear)), table.place()
            )
        if not merged:
            return table
        if wing_names:
            self._leftovers.mark_used(self._wings, _NAMES_WING)
        if table.has("name"):
            for row, wing in wing_names.items():
                table["name"][row] = f"{table['name'][row]} {wing}".strip()
        table.findings.warn(_ONE_BUILDING.format(groups=listed_rows(table, merged)), table.place())
        self._leftovers.mark_used(self._perils | self._storeys, _TELLS_APART)
        _drop_storey_areas(table, merged)
        return _merged(table, merged, self._lowest)

    def _identifying_keys(self) -> list[str]:
        """Return the fields that say which building a row belongs to."""
        table = self._table
        if not self._perils and not self._storeys:
            return self._labels
        if not self._labels:  # Nothing names the buildings, so their places do.
            return [key for key in PLACE_KEYS if table.has(key)]
        if self._labels == ["id", "name"] and len(set(table["id"].tolist()) - {""}) == len(table):
            return ["name"]  # The IDs may only number the rows.
        return self._labels

    def _find_buildings(self) -> tuple[list[list[int]], list[list[int]], dict[int, str]]:
        """Return the groups of rows that are one building, those that may be, and wings' names by row."""
        merged: list[list[int]] = []
        unclear: list[list[int]] = []
        wing_names: dict[int, str] = {}
        for group in _groups(self._table, self._identifying_keys(), self._only_lowest):
            wings = self._by_wing(group)
            has_several_wings = len({wing for wing, _ in wings}) > 1
            for (wing, _), rows in wings.items():
                runs = self._runs(rows)
                are_buildings = all(map(self._is_one_building, runs))
                if are_buildings:
                    merged += runs
                    if wing and has_several_wings:
                        wing_names.update({run[0]: wing for run in runs})
                is_one_building = are_buildings and len(runs) == 1
                if len(rows) > 1 and not is_one_building and not self._repeats_id(rows):
                    unclear.append(rows)
        return merged, unclear, wing_names

    def _by_wing(self, rows: list[int]) -> dict[tuple[str, str], list[int]]:
        """Group the rows of one name by their wing or flat and their place. A blank repeats the row above."""
        table = self._table
        wings = _filled_down([cells[rows] for cells in self._wings.values()], len(rows))
        places = []
        for key in PLACE_KEYS:
            if table.has(key):
                places.append(np.where(table.given(key)[rows], table[key][rows].astype(object), ""))
        groups: dict[tuple[str, str], list[int]] = {}
        for row, wing, place in zip(rows, wings, _filled_down(places, len(rows)), strict=True):
            groups.setdefault((wing, place), []).append(row)
        return groups

    def _runs(self, rows: list[int]) -> list[list[int]]:
        """No building has the same storey and direction twice, so another begins where they repeat."""
        if not self._storeys or self._perils:
            return [rows]
        runs: list[list[int]] = []
        seen: set[str] = set()
        parts = _filled_down([cells[rows] for cells in self._storeys.values()], len(rows))
        for row, part in zip(rows, parts, strict=True):
            # A blank storey under a merged cell is no repeat: its direction may be unmarked.
            is_stated = any(cells[row] and cells[row] not in DITTOS for cells in self._storeys.values())
            if not runs or (part in seen and is_stated):
                runs.append([])
                seen = set()
            runs[-1].append(row)
            seen.add(part)
        return runs

    def _is_one_building(self, rows: list[int]) -> bool:
        table = self._table
        if len(rows) < 2 or not all(_agree(table, key, rows) for key in (*self._facts, *self._labels)):
            return False
        if _differ(self._perils, rows):
            return True
        if _differ(self._storeys, rows):
            # Storeys that each have a cost and no index of their own may be flats.
            has_index = any(table.given(key)[rows].sum() > 1 for key in self._lowest)
            return has_index or all(table.given(key)[rows].sum() < 2 for key in cost_keys(table.spec))
        # Without such a column, a row that has only an Is value must have nothing else that could explain it.
        others = (cells[row] for cells in self._leftovers.cells.values() for row in rows[1:])
        described = any(table.given(key)[rows[1:]].any() for key in _OF_A_STOREY)
        return bool(self._only_lowest[rows[1:]].all()) and not described and not any(others)

    def _repeats_id(self, rows: list[int]) -> bool:
        """Whether the rows repeat one ID, for which they are refused later."""
        return bool(self._table.given("id")[rows].sum() > 1 and _agree(self._table, "id", rows))


def _filled_down(columns: list[NDArray[Any]], size: int) -> list[str]:
    """Join each row's text across the columns. Blanks at the top take the first filled cell's text."""
    filled = []
    for column in columns:
        cells = [cell_text(cell) for cell in column.tolist()]
        last = next((text for text in cells if text and text not in DITTOS), "")
        for row, text in enumerate(cells):
            if text and text not in DITTOS:
                last = text
            cells[row] = last
        filled.append(cells)
    return [" ".join(cells[row] for cells in filled).strip() for row in range(size)]


def _differ(columns: Cells, rows: list[int]) -> bool:
    return any(len({str(cells[row]) for row in rows}) > 1 for cells in columns.values())


def _groups(table: Table, labels: list[str], only_lowest: Mask) -> list[list[int]]:
    """Group the rows that share an ID or else a name, with those under them that have only an Is value."""
    if labels == ["id", "name"]:
        keys = np.where(table["id"] == "", table["name"], table["id"]).tolist()
    elif labels in (["id"], ["name"]):
        keys = table[labels[0]].tolist()
    else:
        places = zip(table.any_given(labels).tolist(), *(table[key].tolist() for key in labels), strict=True)
        keys = [str(place) if given else "" for given, *place in places]
    if labels == ["name"] and _PART_SUFFIX.search("\n".join(keys)):
        keys = [_PART_SUFFIX.sub("", name) for name in keys]
    filled = list(filter(None, keys))
    if len(set(filled)) == len(filled) and not only_lowest.any():
        return []
    groups: dict[Any, list[int]] = {}
    key: Any = None
    for row, name in enumerate(keys):
        if name:
            key = name
        elif row == 0 or not only_lowest[row]:
            key = row  # An unnamed row begins a group of its own.
        groups.setdefault(key, []).append(row)
    return [rows for rows in groups.values() if len(rows) > 1]


def _agree(table: Table, key: str, rows: list[int]) -> bool:
    values = table[key][rows][table.given(key)[rows]].tolist()
    return all(value == values[0] for value in values[1:])


def _drop_storey_areas(table: Table, groups: list[list[int]]) -> None:
    if not table.has("floor_area"):
        return
    differing = [rows for rows in groups if not _agree(table, "floor_area", rows)]
    for rows in differing:
        table["floor_area"][rows] = np.nan
        table.filled["floor_area"][rows] = False
    if differing:
        table.findings.warn(_AREAS_DIFFER.format(groups=listed_rows(table, differing)), table.place())


def _merged(table: Table, groups: list[list[int]], lowest: list[str]) -> Table:
    """Gather each group's values in its first row, and drop its other rows."""
    skipped, key = table.findings.skipped, table.spec.key
    dropped = []
    for rows in groups:
        dropped += rows[1:]
        for column in table.columns:
            cells = table[column]
            given = np.compress(table.given(column)[rows], rows)
            if not len(given):
                continue
            if column in lowest:
                cells[rows[0]] = np.fmin.reduce(cells[given])
            else:
                cells[rows[0]] = cells[given[0]]
            table.filled[column][rows[0]] = True
        # An error in any of its rows skips the whole building.
        for offset in table.rows[rows[1:]].tolist():
            if (key, offset) in skipped:
                skipped.setdefault((key, int(table.rows[rows[0]])), skipped[key, offset])
    return table.without(dropped)
