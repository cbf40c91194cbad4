"""One known list, laid out in many ways at once. None may give another number."""

import csv
import datetime
import html
import random

import openpyxl
import pytest
from openpyxl.styles import Font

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
STRUCTURES = {
    "SRC": ["SRC", "鉄骨鉄筋造", "鉄骨鉄筋ｺﾝｸﾘ-ﾄ造", "鉄筋鉄骨コンクリート造陸屋根8階建"],
    "S": ["S造", "鉄骨造亜鉛メッキ鋼板葺平家建", "地下RC造 地上S造"],
    "RC": ["RC", "鉄筋コン", "PCaPC造", "RCS造", "RC造(免震構造を検討)"],
    "W": ["木造", "木造かわらぶき2階建"],
}
YEARS = {1972: ("昭和", 47), 1990: ("平成", 2), 1968: ("昭和", 43), 2005: ("平成", 17)}
ISOLATION = {
    0: ["なし", "免震装置なし", "免震床", "非免震", "免震化を検討"],
    1: ["あり", "基礎免震", "免震(積層ゴム)"],
}
ISOLATED = [0, 0, 0, 1]
# Formats that show a value in yen in each unit.
FORMATS = {
    "円": '#,##0"円"',
    "千円": '#,##0,"千円"',
    "万円": '0"."0,"万円"',
    "百万円": '#,##0,,"百万円"',
    "億円": '0"."00,,"億円"',
}


class Struck(list):
    """A row that is struck through."""


class Formatted(float):
    """A sum in yen that its cell's format shows in the sheet's unit."""


class Sheet:
    """Columns as (header cells from the top down, cells), and the notes around them."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.above, self.below, self.cause = [], [], None
        self.unit = self.pick(list(UNITS))
        self.kind = self.pick(["csv"] * 7 + ["xlsx", "xlsx", "html"])
        self.merged = self.pick([True, False])
        self.shared = self.pick([None, None, 0, 1, 2, 3])  # the building of which half is held
        blocks = [self.position(), self.index(), self.costs(), self.structure(), self.year(), *self.others()]
        self.random.shuffle(blocks)
        self.names = list(NAMES)
        if self.shared is not None:
            self.names[self.shared] += self.pick(["（準共有持分50%）", "(持分2分の1)"])
        name = ((self.pick(["建物名", "物件名", "名称", "建築物の名称", "資産名称"]),), self.names)
        self.columns = [name, *(column for block in blocks for column in block)]

    def structure(self):
        return [
            (
                (self.pick(["構造", "建物の構造", "主構造"]),),
                [self.pick(cells) for cells in STRUCTURES.values()],
            ),
            (("免震",), [self.pick(ISOLATION[isolated]) for isolated in ISOLATED]),
        ]

    def year(self):
        eras, within = zip(*YEARS.values(), strict=True)
        written = [f"{era}{year}年" for era, year in YEARS.values()]
        as_dates = [datetime.date(1899, 12, 30) + datetime.timedelta(year) for year in YEARS]
        return self.pick(
            [
                [(("建築年",), list(YEARS))],
                [(("竣工年月日",), as_dates)],
                [(("建設年度",), [f"{year}～{year + 2}" for year in YEARS])],
                [(("建築年度", "西暦"), list(YEARS)), (("建築年度", "和暦"), written)],
                [(("建築年月", "元号"), eras), (("建築年月", "年"), within), (("建築年月", "月"), [3] * 4)],
            ]
        )

    def position(self):
        if self.random.random() < 0.2:
            angles = ([d + m / 60 + s / 3600 for d, m, s in POSITIONS[key]] for key in ("lat", "lon"))
            points = [f"{lat:.6f}, {lon:.6f}" for lat, lon in zip(*angles, strict=True)]
            return [((self.pick(["座標", "緯度・経度", "位置"]),), points)]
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
            [(("第一次診断", "Is値"), [0.2] * 4), *spread(("第二次診断", "Is値"))],
            [(("補強前Is値",), [0.2] * 4), *spread(("補強後Is値",)), (("補強年度",), ["H22"] * 4)],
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
        where = self.pick(["header", "row", "title", "corner", "below", "cells"])
        unit = self.unit
        self.formatted = where == "cells" and self.kind == "xlsx"
        if where == "title":
            self.above.append([f"保有物件一覧（{unit}）"])
        elif where == "corner":
            self.above.append(["", "", f"単位：{unit}　2025年3月末現在"])
        elif where == "below":
            self.below += [[], [f"（注）金額の単位は{unit}です。"]]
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
        if self.formatted:
            return Formatted(million * 10**6)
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
        depth = max(len(header) for header, _ in self.columns)
        headers = [header for header, _ in self.columns]
        rows = [[""] * len(headers) for _ in range(depth)]
        left = ()
        for column, header in enumerate(headers):
            for level, text in enumerate(header):
                is_covered = self.merged and header[: level + 1] == left[: level + 1]
                if not is_covered:
                    rows[level][column] = text
            left = header
        return rows

    def total_row(self, label, rows):
        sums = {header: self.money(sum(values[rows])) for header, values in self.amounts.items()}
        return [label, *(sums.get(header, "") for header, _ in self.columns[1:])]

    def uncounted(self, body):
        """Rows that look like buildings, to stand before the last two, and the words that name them."""
        like = body[2][1:]
        way = self.pick(["none", "none", "sold", "struck", "site"])
        if way == "sold":
            return [[self.pick(["旧本社（売却済）", "旧本社【解体済】"]), *like]], "旧本社"
        if way == "struck" and self.kind != "csv":
            return [Struck(["旧本社", *like])], "旧本社"
        if way == "site":
            sums = self.total_row("", slice(2, 4))[1:]
            site = [total or cell for total, cell in zip(sums, like, strict=True)]
            for row in body[2:]:
                row[0] = "\u3000" + row[0]
            return [["湾岸工場", *site]], "湾岸工場"
        return [], ""

    def second_header(self):
        """As on a second page: the same again or, rarely, with the money in another unit."""
        rows = self.header_rows()
        if self.cause or self.random.random() < 0.7:
            return rows
        other = [[cell.replace(f"（{self.unit}）", "（十億円）") for cell in row] for row in rows]
        if other != rows:
            self.cause = "second header|unclear which rows"
        return other

    def rows(self):
        body = [list(row) for row in zip(*(cells for _, cells in self.columns), strict=True)]
        extra, self.left_out = self.uncounted(body)
        first, second = body[:2], [*extra, *body[2:]]
        if self.pick([True, False]):
            first.append(self.total_row("西日本 小計", slice(2)))
        if self.pick([True, False]):
            first, second = [["【近畿・中部】"], *first], [["【その他】"], *second]
        if self.random.random() < 0.2:
            first += [[], *self.second_header()]
        total = self.pick([[], [self.total_row(self.pick(["合計", "計", "合計（4物件）"]), slice(4))]])
        title = self.pick([[], [["地震リスク調査票"], []]])
        return [*title, *self.above, *self.header_rows(), *first, *second, *total, *self.below]

    def save(self, folder):
        rows = self.rows()
        if self.kind == "xlsx":
            return self.save_workbook(rows, folder / "list.xlsx")
        if self.kind == "html":
            return self.save_web_page(rows, folder / "list.xls")
        with (folder / "list.csv").open("w", encoding=self.pick(["utf-8-sig", "cp932"]), newline="") as file:
            padded = ([*row, *[""] * (len(self.columns) - len(row))] for row in rows)
            csv.writer(file, delimiter=self.pick(",\t")).writerows(padded)
        return folder / "list.csv"

    def save_workbook(self, rows, path):
        book = openpyxl.Workbook()
        sheet = book.active
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 2):
                cell = sheet.cell(number, column, None if value == "" else value)
                if isinstance(value, Formatted):
                    cell.number_format = FORMATS[self.unit]
                if isinstance(row, Struck):
                    cell.font = Font(strike=True)
        if self.pick([True, False]):
            sample = book.create_sheet("記入例", 0)
            for row in (*self.header_rows(), [cells[0] for _, cells in self.columns]):
                sample.append(row)
        book.save(path)
        return path

    def save_web_page(self, rows, path):
        lines = ["<html><body><table>"]
        for row in rows:
            lines.append('<tr style="text-decoration: line-through">' if isinstance(row, Struck) else "<tr>")
            lines += [f"<td>{html.escape(str(cell))}</td>" for cell in row]
        path.write_text("\n".join(lines), encoding="cp932")
        return path


def check(seed, folder):
    sheet, findings = Sheet(seed), Findings()
    path = sheet.save(folder)
    if sheet.cause:
        with pytest.raises(InputError, match=sheet.cause):
            read_table(path, BUILDINGS, findings).findings.check()
        return
    table = read_table(path, BUILDINGS, findings)
    assert not findings.problems, seed
    assert table["name"].tolist() == sheet.names, seed
    assert table["structure"].tolist() == list(STRUCTURES), seed
    assert table["year"].tolist() == list(YEARS), seed
    assert table["isolated"].tolist() == ISOLATED, seed
    assert [row for row, share in enumerate(table["ownership"]) if share == 0.5] == (
        [] if sheet.shared is None else [sheet.shared]
    ), seed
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
    warnings = " ".join(warning.en for warning in findings.warnings)
    assert all(name[:2] in warnings for name in sheet.unused), seed
    assert sheet.left_out in warnings, seed


@pytest.mark.parametrize("seeds", [range(100), pytest.param(range(100, 800), marks=pytest.mark.slow)])
def test_every_layout_gives_the_known_list_or_names_its_error(seeds, tmp_path):
    for seed in seeds:
        check(seed, tmp_path)
