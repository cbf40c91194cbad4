"""One known list, laid out in many ways at once. None may give another number."""

import csv
import random

import openpyxl
import pytest

from eqres_xl import InputError
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import Findings
from eqres_xl.tables.reader import read_table

NAMES = ["本館", "梅田倉庫", "港南ビル", "設計センター"]
POSITIONS = {
    "lat": [(34, 42, 9), (35, 10, 12), (35, 37, 48), (33, 35, 24)],
    "lon": [(135, 29, 42), (136, 54, 18), (139, 44, 24), (130, 24, 36)],
}
IS_VALUES = [0.42, 0.55, 0.31, 0.78]
COSTS = {"躯体": [500, 260, 1200, 90], "仕上": [200, 80, 700, 40], "設備": [200, 60, 900, 30]}
TOTALS = [sum(parts) for parts in zip(*COSTS.values(), strict=True)]
UNITS = {"円": 10**6, "千円": 1000, "万円": 100, "百万円": 1, "億円": 0.01}


class Sheet:
    """Columns as (header cells from the top down, cells), and the notes around them."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.above, self.below, self.cause = [], [], None
        self.unit = self.pick(list(UNITS))
        blocks = [self.position(), self.index(), self.costs(), *self.others()]
        self.random.shuffle(blocks)
        name = ((self.pick(["建物名", "物件名", "名称"]),), NAMES)
        self.columns = [name, *(column for block in blocks for column in block)]

    def position(self):
        way, columns = self.pick(["decimal", "grouped", "cell", "columns", "columns"]), []
        for key, name in (("lat", "緯度"), ("lon", "経度")):
            decimal = [round(d + m / 60 + s / 3600, 6) for d, m, s in POSITIONS[key]]
            columns += {
                "decimal": [((name,), decimal)],
                "grouped": [(("位置", name), decimal)],
                "cell": [((name,), ["{}度{}分{}秒".format(*angle) for angle in POSITIONS[key]])],
                "columns": [((name, u), [a[n] for a in POSITIONS[key]]) for n, u in enumerate("度分秒")],
            }[way]
        return columns

    def index(self):
        def spread(*headers):
            governing = [self.random.randrange(len(headers)) for _ in NAMES]
            return [
                (header, [round(v + 0.2 * (n != g), 2) for v, g in zip(IS_VALUES, governing, strict=True)])
                for n, header in enumerate(headers)
            ]

        after = [(("Is値", "補強後", axis), [0.9] * 4) for axis in "XY"]
        ways = [
            spread(("Is値",)),
            spread(("Is値", "X方向"), ("Is値", "Y方向")),
            spread(("Is値（桁行）",), ("Is値（梁間）",)),
            spread(*(("Is値", f"{storey}階", axis) for storey in (2, 1) for axis in "XY")),
            [*spread(("Is値", "補強前", "X"), ("Is値", "補強前", "Y")), *after],
            [(("目標Is値",), [0.2] * 4), *spread(("現状Is値",))],
            spread(("Is値（本館）",), ("Is値（別館）",)),
        ]
        way = self.random.randrange(len(ways))
        self.cause = "both give Is value" if way == len(ways) - 1 else None
        return ways[way]

    def costs(self):
        parts = dict(COSTS)
        if self.pick([True, False]):
            equipment = parts.pop("設備")
            parts |= {"電気設備": [v - 10 for v in equipment], "空調設備": [10] * 4}
        parts = self.pick([{"再調達価格": TOTALS}, parts, parts | {"合計": TOTALS}])
        group = ("再調達価格",) if len(parts) > 1 and self.pick([True, False]) else ()
        where, unit = self.pick(["header", "row", "title", "corner", "below", "cells"]), self.unit
        self.above += {
            "title": [[f"保有物件一覧（{unit}）"]],
            "corner": [["", "", f"単位：{unit}　2025年3月末現在"]],
        }.get(where, [])
        self.below += [[], [f"（注）金額の単位は{unit}です。"]] if where == "below" else []
        if where in ("title", "corner") and not self.cause and self.random.random() < 0.1:
            self.below.append(["※単位：十億円"])
            self.cause = "This note gives the unit of money"
        self.suffix = unit if where == "cells" else ""
        self.amounts = {}
        for name, values in parts.items():
            header = {"header": (f"{name}（{unit}）",), "row": (name, f"（{unit}）")}.get(where, (name,))
            self.amounts[(*group, *header)] = values
        return [(header, [self.money(v) for v in values]) for header, values in self.amounts.items()]

    def money(self, million):
        amount = round(million * UNITS[self.unit], 4)
        return f"{amount:,}{self.suffix}" if self.suffix or self.random.random() < 0.3 else amount

    def others(self):
        self.unused = self.random.sample(
            ["区分", "敷地面積", "取得価格（億円）", "担当"], self.pick([0, 1, 2])
        )
        return [
            [((name,), [31, 12, 77, 9] if name[0] in "敷取" else list("甲乙丙丁"))] for name in self.unused
        ]

    def header_rows(self):
        """Merged cells leave the rest of their span blank."""
        depth, merged = max(len(header) for header, _ in self.columns), self.pick([True, False])
        headers = [header for header, _ in self.columns]
        return [
            [
                "" if level >= len(h) or (merged and h[: level + 1] == left[: level + 1]) else h[level]
                for left, h in zip([(), *headers], headers, strict=False)
            ]
            for level in range(depth)
        ]

    def total_row(self, label, rows):
        sums = {header: self.money(sum(values[rows])) for header, values in self.amounts.items()}
        return [label, *(sums.get(header, "") for header, _ in self.columns[1:])]

    def rows(self):
        body = [list(row) for row in zip(*(cells for _, cells in self.columns), strict=True)]
        first, second = body[:2], body[2:]
        if self.pick([True, False]):
            first.append(self.total_row("西日本 小計", slice(2)))
        if self.pick([True, False]):
            first, second = [["【近畿・中部】"], *first], [["【その他】"], *second]
        total = self.pick([[], [self.total_row(self.pick(["合計", "計", "合計（4物件）"]), slice(4))]])
        title = self.pick([[], [["地震リスク調査票"], []]])
        return [*title, *self.above, *self.header_rows(), *first, *second, *total, *self.below]

    def save(self, folder):
        rows = self.rows()
        if self.random.random() < 0.15:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append([None, *(None if cell == "" else cell for cell in row)])
            book.save(folder / "list.xlsx")
            return folder / "list.xlsx"
        with (folder / "list.csv").open("w", encoding=self.pick(["utf-8-sig", "cp932"]), newline="") as file:
            padded = ([*row, *[""] * (len(self.columns) - len(row))] for row in rows)
            csv.writer(file, delimiter=self.pick(",\t")).writerows(padded)
        return folder / "list.csv"


def check(seed, folder):
    sheet, findings = Sheet(seed), Findings()
    table = read_table(sheet.save(folder), BUILDINGS, findings)
    if sheet.cause:
        with pytest.raises(InputError, match=sheet.cause):
            findings.check()
        return
    assert not findings.problems, seed
    assert table["name"].tolist() == NAMES, seed
    assert table["is_value"].tolist() == IS_VALUES, seed
    for key, angles in POSITIONS.items():
        assert table[key] == pytest.approx([d + m / 60 + s / 3600 for d, m, s in angles]), seed
    expected = dict(
        zip(("structure", "finish", "equipment", "total"), (*COSTS.values(), TOTALS), strict=True)
    )
    given = [key for key in expected if table.has(f"cost_{key}")]
    assert len(given) >= 3 or given == ["total"], seed
    for key in given:
        assert table[f"cost_{key}"] == pytest.approx(expected[key]), seed
    said = " ".join(warning.en for warning in findings.warnings)
    assert all(name[:2] in said for name in sheet.unused), seed


@pytest.mark.parametrize("seeds", [range(100), pytest.param(range(100, 800), marks=pytest.mark.slow)])
def test_every_layout_gives_the_known_list_or_names_its_fault(seeds, tmp_path):
    for seed in seeds:
        check(seed, tmp_path)
