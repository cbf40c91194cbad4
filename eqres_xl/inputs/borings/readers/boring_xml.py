"""MLIT's boring exchange data (BED), versions 1.10 to 4.00, and its list of laboratory tests (STB)."""

from __future__ import annotations

import math
import re
from pathlib import Path
from statistics import median
from xml.etree.ElementTree import Element

from eqres_xl.inputs.borings.columns import MAX_DEPTH, MAX_TESTS, UNIT_WEIGHT, VS
from eqres_xl.inputs.borings.log import FULL_PENETRATION, Layer, Log, PenetrationTest, Sample, ShearLayer
from eqres_xl.inputs.borings.readers.soil_names import classify_soil
from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.ground import KN_PER_M3
from eqres_xl.spec.text import Text
from eqres_xl.tables import limits
from eqres_xl.tables.xml_document import number_of, text_of

LOG_ROOT, LABORATORY_ROOT = "ボーリング情報", "SOILTESTLIST"
# A layer's element, and the endings of its bottom and its name, from version 4.00 back to 1.10.
_LAYERS = (
    ("工学的地質区分名現場土質名", "下端深度", "工学的地質区分名現場土質名"),
    ("岩石土区分", "下端深度", "岩石土名"),
    ("土質岩種区分", "下端深度", "土質岩種区分1"),
    ("地質区分", "深度", "地質名称1"),
)
_TO_MIDDLE = 0.15  # m, from the start of a test
_REFUSAL_BLOWS = 50
_NO_WATER_CODES = (11, 21, 91)
_HIGHEST_WATER = -9.0  # m; a reading further above the ground stands for none
_LOW_PLASTICITY_CLAY, _LOW_PLASTICITY_INDEX = 10.0, 15.0  # recalled from the AIJ's; they only bring a warning

_VERSION = Text(
    'This is boring XML of version "{version}", and versions 1.10 to 4.00 are read. Convert it, or type the '
    "log into a table.",
    "ボーリング交換用データのバージョンが「{version}」です。対応しているのは 1.10〜4.00 です。"
    "変換するか、柱状図を表に入力してください。",
)
_UNREAD = Text(
    "{n} of the log's entries of {what} lack a usable depth or value, and are left out.",
    "{what}のうち {n} 件は、深度または値を読み取れないため除きました。",
)
_OTHER_UNIT = Text(
    "The penetrations are in {unit}, against the rule of this version, and are read so.",
    "貫入量がこのバージョンの規定と異なり {unit} 単位で記入されているため、{unit} として読みました。",
)
_INCLINED = Text(
    "The log gives a drilling angle of {angle:g}°. Its depths are taken as vertical.",
    "掘進角度が {angle:g}° と記入されています。深度は鉛直方向の値として扱いました。",
)
_ENTRIES = Text("The number of entries in the log", "柱状図の項目数")


def read_log(root: Element, path: Path) -> Log:
    version = root.get("DTD_version", "").strip()
    if not re.fullmatch(r"[1-4](\.\d+)?", version):
        raise InputError([Problem(_VERSION.format(version=version[:20]), Place(str(path)))])
    warnings: list[Text] = []
    log = Log(
        text_of(root, "ボーリング名") or path.stem,
        str(path),
        _layers(root, warnings),
        _tests(root, version.startswith("4"), warnings),
        _shear_layers(root, warnings),
        warnings=warnings,
    )
    entries = max(len(log.layers), len(log.tests), len(log.shear_layers))
    limits.check_size(_ENTRIES, entries, MAX_TESTS, Place(str(path)))
    log.lat, log.lon = _position(root)
    log.water_readings = _water_readings(root, log.length)
    if log.water_readings:
        log.water_depth = max(min(log.water_readings), 0.0)
    log.samples = [_sample(test, "土質試験結果_", "粒度_{}") for test in root.iter("土質試験結果")]
    if (angle := number_of(root, "掘進角度")) % 180 > 0:
        warnings.append(_INCLINED.format(angle=angle))
    return log


def read_samples(root: Element) -> list[Sample]:
    """Of a laboratory file."""
    return [_sample(test, "", "{}分") for test in root.iter("試験情報")]


def _sample(test: Element, prefix: str, fraction_tag: str) -> Sample:
    def measured(tag: str) -> float:
        value = number_of(test, prefix + tag)
        return value if value >= 0 else math.nan  # -1 marks a missing value

    top, bottom = measured("上端深度"), measured("下端深度")
    gravel, sand, silt, clay = (
        measured(fraction_tag.format(soil)) for soil in ("礫", "砂", "シルト", "粘土")
    )
    # After sieving alone, all the fines are entered as silt, or only the coarse fractions are entered.
    fines = silt + clay
    if math.isnan(fines):
        fines = max(100 - gravel - sand, 0.0) if gravel + sand > 0 else silt
    weight = measured("湿潤密度") * KN_PER_M3.spellings["g/cm3"]
    little_clay = silt > 0 and 0 < clay <= _LOW_PLASTICITY_CLAY
    return Sample(
        top if math.isnan(bottom) else (top + bottom) / 2,
        min(fines, 100.0) if fines < 101 else math.nan,
        weight if UNIT_WEIGHT.minimum <= weight <= UNIT_WEIGHT.maximum else math.nan,
        little_clay or 0 < measured("塑性指数") <= _LOW_PLASTICITY_INDEX,
    )


def _filled(root: Element, tag: str) -> list[Element]:
    """Many files hold an empty element where there is nothing to enter."""
    return [element for element in root.iter(tag) if "".join(element.itertext()).strip()]


def _warn_of_unread(count: int, what: Text, warnings: list[Text]) -> None:
    if count:
        warnings.append(_UNREAD.format(n=count, what=what))


def _layers(root: Element, warnings: list[Text]) -> list[Layer]:
    """Whichever version's element the file has: some do not have their own."""
    for tag, bottom_tag, name_tag in _LAYERS:
        entries = [
            (number_of(e, f"{tag}_{bottom_tag}"), text_of(e, f"{tag}_{name_tag}")) for e in _filled(root, tag)
        ]
        names = {bottom: name for bottom, name in reversed(entries) if 0 < bottom <= MAX_DEPTH}
        if names:
            _warn_of_unread(len(entries) - len(names), Text("soil", "土質区分"), warnings)
            return [Layer(bottom, name, classify_soil(name)) for bottom, name in sorted(names.items())]
    return []


def _tests(root: Element, in_millimetres: bool, warnings: list[Text]) -> list[PenetrationTest]:
    entries = _filled(root, "標準貫入試験")
    tests: dict[float, PenetrationTest] = {}
    for entry in entries:
        start, blows, penetration = (
            number_of(entry, f"標準貫入試験_{tag}") for tag in ("開始深度", "合計打撃回数", "合計貫入量")
        )
        remark = text_of(entry, "標準貫入試験_備考")
        if math.isnan(blows) and "自沈" in remark:
            blows = 0.0
        if not penetration > 0:
            refused = blows >= _REFUSAL_BLOWS or re.search("不能|反発", remark)
            penetration = 0.0 if refused else math.nan
        if 0 <= start <= MAX_DEPTH and (blows >= 0 or penetration == 0):
            depth = round(start + _TO_MIDDLE, 3)
            tests.setdefault(depth, PenetrationTest(depth, blows if blows >= 0 else 0.0, penetration))
    _warn_of_unread(len(entries) - len(tests), Text("penetration tests", "標準貫入試験"), warnings)
    scale = 0.1 if _are_millimetres(list(tests.values()), in_millimetres, warnings) else 1.0
    return [
        test._replace(
            penetration=FULL_PENETRATION if math.isnan(test.penetration) else scale * test.penetration
        )
        for _, test in sorted(tests.items())
    ]


def _are_millimetres(tests: list[PenetrationTest], by_version: bool, warnings: list[Text]) -> bool:
    """A test that was no refusal went 30 cm, which shows the unit that the author really used."""
    full = [test.penetration for test in tests if 0 < test.blows < _REFUSAL_BLOWS and test.penetration > 0]
    usual = median(full) if full else math.nan
    if by_version and 30 <= usual < 40:
        warnings.append(_OTHER_UNIT.format(unit="cm"))
        return False
    if not by_version and usual >= 300:
        warnings.append(_OTHER_UNIT.format(unit="mm"))
        return True
    return by_version


def _shear_layers(root: Element, warnings: list[Text]) -> list[ShearLayer]:
    entries = [
        ShearLayer(*(number_of(entry, f"S波試験_{tag}") for tag in ("上端深度", "下端深度", "速度")))
        for entry in _filled(root, "S波試験")
    ]
    sound = [
        e for e in entries if 0 <= e.top < e.bottom <= MAX_DEPTH and VS.minimum <= e.velocity <= VS.maximum
    ]
    _warn_of_unread(len(entries) - len(sound), Text("PS logging", "PS検層"), warnings)
    return sorted(sound)


def _water_readings(root: Element, length: float) -> list[float]:
    """Without those that stand for no water, such as -99.99 and 9999, or 0.00 beside real readings."""
    readings = []
    for entry in root.iter("孔内水位"):
        depth = number_of(entry, "孔内水位_孔内水位")
        dry = number_of(entry, "孔内水位_水位種別コード") in _NO_WATER_CODES
        if _HIGHEST_WATER < depth <= length + 1 and depth != 99.99 and not dry:
            readings.append(depth)
    return [depth for depth in readings if depth != 0] or readings


def _position(root: Element) -> tuple[float, float]:
    """On the world datum. The shift from the Tokyo datum is good to about 10 m on the main islands."""
    lat, lon = (
        number_of(root, f"{axis}_度")
        + number_of(root, f"{axis}_分") / 60
        + number_of(root, f"{axis}_秒") / 3600
        for axis in ("緯度", "経度")
    )
    if not (20 <= lat <= 46 and 122 <= lon <= 155):
        return math.nan, math.nan
    if number_of(root, "測地系") == 0:
        north = -0.00010695 * lat + 0.000017464 * lon + 0.0046017
        east = -0.000046038 * lat - 0.000083043 * lon + 0.010040
        return lat + north, lon + east
    return lat, lon
