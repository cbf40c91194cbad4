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

LOG_ROOT = "ボーリング情報"
LABORATORY_ROOT = "SOILTESTLIST"
# From version 4.00 back to 1.10: a layer's tag, and the endings of the tags for its bottom and its name.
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
# These two limits are recalled from the AIJ's recommendations. They bring a warning, and change no figure.
_LOW_PLASTICITY_CLAY = 10.0  # %
_LOW_PLASTICITY_INDEX = 15.0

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
    """Read a BED file's log. Entries that cannot be used are left out, and counted in its warnings."""
    version = root.get("DTD_version", "").strip()
    if not re.fullmatch(r"[1-4](\.\d+)?", version):
        raise InputError([Problem(_VERSION.format(version=version[:20]), Place(str(path)))])
    warnings: list[Text] = []
    log = Log(
        id=text_of(root, "ボーリング名") or path.stem,
        file=str(path),
        layers=_layers(root, warnings),
        tests=_tests(root, version.startswith("4"), warnings),
        shear_layers=_shear_layers(root, warnings),
        warnings=warnings,
    )
    entries = max(len(log.layers), len(log.tests), len(log.shear_layers))
    limits.check_size(_ENTRIES, entries, MAX_TESTS, Place(str(path)))
    log.lat, log.lon = _position(root)
    log.water_readings = _water_readings(root, log.length)
    if log.water_readings:
        log.water_depth = max(min(log.water_readings), 0.0)
    log.samples = [_sample(test, "土質試験結果_", "粒度_{}") for test in root.iter("土質試験結果")]
    angle = number_of(root, "掘進角度")
    if angle % 180 > 0:
        warnings.append(_INCLINED.format(angle=angle))
    return log


def read_samples(root: Element) -> list[Sample]:
    """Read the samples of a laboratory file."""
    return [_sample(test, "", "{}分") for test in root.iter("試験情報")]


def _sample(test: Element, prefix: str, fraction_tag: str) -> Sample:
    """Read one sample. BED and STB differ in their tags' `prefix`, and in how they name a grain fraction."""

    def measured(tag: str) -> float:
        value = number_of(test, prefix + tag)
        return value if value >= 0 else math.nan  # -1 marks a missing value

    top = measured("上端深度")
    bottom = measured("下端深度")
    depth = top if math.isnan(bottom) else (top + bottom) / 2
    gravel, sand, silt, clay = (
        measured(fraction_tag.format(soil)) for soil in ("礫", "砂", "シルト", "粘土")
    )
    weight = measured("湿潤密度") * KN_PER_M3.spellings["g/cm3"]
    if not UNIT_WEIGHT.minimum <= weight <= UNIT_WEIGHT.maximum:
        weight = math.nan
    little_clay = silt > 0 and 0 < clay <= _LOW_PLASTICITY_CLAY
    low_plasticity = little_clay or 0 < measured("塑性指数") <= _LOW_PLASTICITY_INDEX
    return Sample(depth, _fines(gravel, sand, silt, clay), weight, low_plasticity)


def _fines(gravel: float, sand: float, silt: float, clay: float) -> float:
    """Return the fines content in %, from whichever fractions were entered, or NaN.

    After sieving alone, either only the coarse fractions are entered, or all the fines are entered as silt.
    """
    if not math.isnan(silt + clay):
        fines = silt + clay
    elif gravel + sand > 0:
        fines = max(100 - gravel - sand, 0.0)
    else:
        fines = silt
    return min(fines, 100.0) if fines < 101 else math.nan


def _filled(root: Element, tag: str) -> list[Element]:
    """Return the elements that hold any text. Many files have an empty one where there is no entry."""
    return [element for element in root.iter(tag) if "".join(element.itertext()).strip()]


def _warn_of_unread(count: int, what: Text, warnings: list[Text]) -> None:
    if count:
        warnings.append(_UNREAD.format(n=count, what=what))


def _layers(root: Element, warnings: list[Text]) -> list[Layer]:
    """Read the layers by whichever version's tags the file has, since some files use another version's."""
    for tag, bottom_tag, name_tag in _LAYERS:
        entries = [
            (number_of(entry, f"{tag}_{bottom_tag}"), text_of(entry, f"{tag}_{name_tag}"))
            for entry in _filled(root, tag)
        ]
        # Reversed, so that the first of two entries with the same bottom is kept.
        names = {bottom: name for bottom, name in reversed(entries) if 0 < bottom <= MAX_DEPTH}
        if names:
            _warn_of_unread(len(entries) - len(names), Text("soil", "土質区分"), warnings)
            return [Layer(bottom, name, classify_soil(name)) for bottom, name in sorted(names.items())]
    return []


def _tests(root: Element, in_millimetres: bool, warnings: list[Text]) -> list[PenetrationTest]:
    """Read the penetration tests, from the top down. `in_millimetres` is the rule of the file's version."""
    entries = _filled(root, "標準貫入試験")
    by_depth: dict[float, PenetrationTest] = {}
    for entry in entries:
        test = _test(entry)
        if test:
            by_depth.setdefault(test.depth, test)
    _warn_of_unread(len(entries) - len(by_depth), Text("penetration tests", "標準貫入試験"), warnings)
    tests = sorted(by_depth.values())
    to_centimetres = 0.1 if _are_millimetres(tests, in_millimetres, warnings) else 1.0
    converted = []
    for test in tests:
        penetration = to_centimetres * test.penetration
        if math.isnan(penetration):
            penetration = FULL_PENETRATION
        converted.append(test._replace(penetration=penetration))
    return converted


def _test(entry: Element) -> PenetrationTest | None:
    """Read one test, or return None if it is unusable. Its penetration is in the file's unit, or NaN."""
    start = number_of(entry, "標準貫入試験_開始深度")
    blows = number_of(entry, "標準貫入試験_合計打撃回数")
    penetration = number_of(entry, "標準貫入試験_合計貫入量")
    remark = text_of(entry, "標準貫入試験_備考")
    if math.isnan(blows) and "自沈" in remark:  # the sampler sank under its own weight
        blows = 0.0
    if not penetration > 0:
        is_refusal = blows >= _REFUSAL_BLOWS or re.search("不能|反発", remark)
        penetration = 0.0 if is_refusal else math.nan
    if penetration == 0 and not blows >= 0:  # a refusal needs no count of blows
        blows = 0.0
    if not (0 <= start <= MAX_DEPTH and blows >= 0):
        return None
    return PenetrationTest(round(start + _TO_MIDDLE, 3), blows, penetration)


def _are_millimetres(tests: list[PenetrationTest], by_version: bool, warnings: list[Text]) -> bool:
    """Whether penetrations are in mm. A test that was no refusal went 30 cm, which shows the real unit."""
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
    """Read the PS logging, from the top down."""
    entries = _filled(root, "S波試験")
    layers = []
    for entry in entries:
        top = number_of(entry, "S波試験_上端深度")
        bottom = number_of(entry, "S波試験_下端深度")
        velocity = number_of(entry, "S波試験_速度")
        if 0 <= top < bottom <= MAX_DEPTH and VS.minimum <= velocity <= VS.maximum:
            layers.append(ShearLayer(top, bottom, velocity))
    _warn_of_unread(len(entries) - len(layers), Text("PS logging", "PS検層"), warnings)
    return sorted(layers)


def _water_readings(root: Element, length: float) -> list[float]:
    """Return the water depths in m, without the codes for none: -99.99, 9999, or 0 beside real readings."""
    readings = []
    for entry in root.iter("孔内水位"):
        depth = number_of(entry, "孔内水位_孔内水位")
        dry = number_of(entry, "孔内水位_水位種別コード") in _NO_WATER_CODES
        if _HIGHEST_WATER < depth <= length + 1 and depth != 99.99 and not dry:
            readings.append(depth)
    return [depth for depth in readings if depth != 0] or readings


def _degrees(root: Element, axis: str) -> float:
    degrees, minutes, seconds = (number_of(root, f"{axis}_{unit}") for unit in ("度", "分", "秒"))
    return degrees + minutes / 60 + seconds / 3600


def _position(root: Element) -> tuple[float, float]:
    """Return the latitude and longitude on the world datum, or NaN if they are not in Japan.

    The shift from the Tokyo datum is good to about 10 m on the main islands.
    """
    lat = _degrees(root, "緯度")
    lon = _degrees(root, "経度")
    if not (20 <= lat <= 46 and 122 <= lon <= 155):
        return math.nan, math.nan
    if number_of(root, "測地系") == 0:  # the Tokyo datum
        north = -0.00010695 * lat + 0.000017464 * lon + 0.0046017
        east = -0.000046038 * lat - 0.000083043 * lon + 0.010040
        return lat + north, lon + east
    return lat, lon
