"""Reading intensities by municipality, from JMA's XML report (VXSE53) or from a table."""

from __future__ import annotations

import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from eqres_xl.inputs.observed.readings import UNKNOWN, Reading, column_readings, highest, parse_reading
from eqres_xl.inputs.sites.places import refusal
from eqres_xl.places.addresses import Match, match_address
from eqres_xl.places.municipalities import Municipality, all_municipalities, municipalities_by_code
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.intensity import NOT_AN_INTENSITY
from eqres_xl.spec.scenarios import MUNICIPALITY, OBSERVED, OBSERVED_INTENSITY, PREFECTURE
from eqres_xl.spec.text import Text, Words, join
from eqres_xl.tables.files import AnyPath, is_path
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import read_table
from eqres_xl.tables.spelling import clean, quoted
from eqres_xl.tables.xml_document import is_xml, read_xml, text_of

# JMA puts these before a name in Hokkaido that has a namesake.
_HOKKAIDO_DISTRICT = re.compile(
    "(渡島|檜山|後志|胆振|日高|石狩|空知|上川|留萌|宗谷|網走|十勝|釧路|根室)(地方)?"
)

_NOT_JMAS = Text(
    "This XML is not a report of JMA's. Give its report of hypocentre and intensities (VXSE53).",
    "この XML は気象庁の電文ではありません。「震源・震度に関する情報」（VXSE53）を指定してください。",
)
_NOT_REAL = Text(
    "This report is a drill or a test ({status}), and tells of no real earthquake. Give a real one.",
    "この電文は「{status}」用で、実際の地震の情報ではありません。通常の電文を指定してください。",
)
_WITHDRAWN = Text(
    "This message withdraws an earlier report, and holds no intensities. Give the report that stands.",
    "この電文は先の情報の取消で、震度を含みません。有効な電文を指定してください。",
)
_NO_CITIES = Text(
    "This report gives no intensities by municipality. Give JMA's report of hypocentre and intensities "
    "(VXSE53) for an earthquake felt in Japan.",
    "この電文には市区町村ごとの震度がありません。"
    "国内で震度を観測した地震の「震源・震度に関する情報」（VXSE53）を指定してください。",
)
_NO_INTENSITIES = Text(
    "The table gives no intensity. Give each municipality's in a column headed intensity.",
    "この表には震度がありません。「震度」の列に、市区町村ごとの震度を入力してください。",
)
_JMA_NAME = Text("Observed: {time} {area}", "観測: {time} {area}")
_JMA_NOTE = Text(
    "The intensities are those of JMA's report of {time}.", "震度は、気象庁の {time} 発表の情報によります。"
)
_FILE_NAME = Text("Observed: {file}", "観測: {file}")
_TABLE_NOTE = Text(
    "The intensities are those given by municipality.", "震度は、市区町村ごとの入力値によります。"
)
OBSERVED_NAME = Text("Observed", "観測震度")


class IntensityReport(NamedTuple):
    name: Words
    note: Text
    readings: dict[Municipality, Reading]


def read_report(source: Source, findings: Findings) -> IntensityReport:
    """Read JMA's XML or a table of intensities. Raise InputError with its errors."""
    if is_path(source) and is_xml(source):
        report = _from_xml(source, findings)
    else:
        report = _from_table(source, findings)
    findings.check()
    return report


def _from_xml(path: AnyPath, findings: Findings) -> IntensityReport:
    root = read_xml(path)
    place = Place(str(path))
    for element in root.iter():
        element.tag = element.tag.rpartition(":")[2]  # a program that saves it again may add prefixes
    if root.tag != "Report" or root.find("Control") is None:
        raise findings.fail(_NOT_JMAS, place)
    status = text_of(root, "Status")
    if status != "通常":
        raise findings.fail(_NOT_REAL.format(status=quoted(status)), place)
    if text_of(root, "InfoType") == "取消":
        raise findings.fail(_WITHDRAWN, place)
    readings: dict[Municipality, Reading] = {}
    for prefecture in root.iterfind("Body/Intensity/Observation/Pref"):
        for city in prefecture.iterfind("Area/City"):
            name = _child_text(city, "Name")
            reading = _city_reading(city)
            if reading is None:
                message = NOT_AN_INTENSITY.format(value=quoted(_child_text(city, "MaxInt")))
                findings.error(join([name, message], Text(": ", ": ")), place)
                continue
            municipality = _present_municipality(
                _child_text(city, "Code"), _child_text(prefecture, "Name"), name
            )
            # One that is not found has since merged into a neighbour, which has a report of its own.
            if municipality:
                _keep_highest(readings, municipality, reading)
    if not readings and not findings.problems:
        raise findings.fail(_NO_CITIES, place)
    area = _child_text(root, "Body/Earthquake/Hypocenter/Area/Name")
    name_of_report = _JMA_NAME.format(time=_minute(text_of(root, "OriginTime")), area=area)
    note = _JMA_NOTE.format(time=_minute(text_of(root, "ReportDateTime")))
    return IntensityReport(name_of_report, note, readings)


def _present_municipality(code: str, prefecture: str, name: str) -> Municipality | None:
    """A ward that has been renumbered, or a town that has become a city, is found by its name."""
    if code[:5] in municipalities_by_code():
        return municipalities_by_code()[code[:5]]
    as_city = re.sub("[町村]$", "市", name)
    return _match_name(prefecture, name).municipality or _match_name(prefecture, as_city).municipality


def _city_reading(city: Element) -> Reading | None:
    """A city whose other stations gave 4 or less is still awaited, if one that may be higher is silent."""
    reported = parse_reading(_child_text(city, "MaxInt"))
    if reported is None:
        return None
    condition = parse_reading(_child_text(city, "Condition")) or UNKNOWN
    return highest([reported, condition])


def _child_text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _minute(time: str) -> str:
    """2011-03-11T14:46:00+09:00 gives 2011-03-11 14:46."""
    return time[:16].replace("T", " ")


def _from_table(source: Source, findings: Findings) -> IntensityReport:
    table = read_table(source, OBSERVED, findings)
    if not table.given(OBSERVED_INTENSITY.key).any():
        raise findings.fail(_NO_INTENSITIES, table.place())
    names = table[MUNICIPALITY.key]
    matches = [
        _match_name(prefecture, name) for prefecture, name in zip(table[PREFECTURE.key], names, strict=True)
    ]
    unplaced = [match.municipality is None for match in matches]
    table.reject(unplaced, MUNICIPALITY.key, lambda row: refusal(names[row], matches[row]))
    readings: dict[Municipality, Reading] = {}
    for match, reading in zip(matches, column_readings(table), strict=True):
        if match.municipality:
            _keep_highest(readings, match.municipality, reading)
    name = _FILE_NAME.format(file=Path(source).stem) if is_path(source) else OBSERVED_NAME
    return IntensityReport(name, _TABLE_NOTE, readings)


def _keep_highest(readings: dict[Municipality, Reading], municipality: Municipality, new: Reading) -> None:
    """A municipality's intensity is the highest of its stations', as in JMA's reports."""
    if new.severity > readings.get(municipality, UNKNOWN).severity:
        readings[municipality] = new


def _match_name(prefecture: str, name: str) -> Match:
    """Find a municipality by its code, by JMA's name for it, or by its address."""
    name = clean(name)
    if re.fullmatch(r"\d{4,5}", name):
        return Match(municipalities_by_code().get(name.zfill(5)))  # a spreadsheet drops a code's leading zero
    in_prefecture = [
        place for place in _by_jma_name().get(name, []) if place.prefecture.startswith(prefecture)
    ]
    if len(in_prefecture) == 1:
        return Match(in_prefecture[0])
    match = match_address(prefecture + name.removeprefix(prefecture))
    district = _HOKKAIDO_DISTRICT.match(name)
    if match.municipality is None and district:
        return match_address("北海道" + name[district.end() :])
    return match


@cache
def _by_jma_name() -> dict[str, list[Municipality]]:
    """JMA writes 仙台青葉区 for a ward, and 東京北区 or 宮城美里町 where a name has namesakes."""
    places = defaultdict(list)
    for place in all_municipalities():
        own_name = re.sub(r"^.+郡(?=.+[町村]$)", "", place.name)
        places[place.prefecture[:-1] + own_name].append(place)
        ward = re.fullmatch(r"(.+?)市(.+区)", place.name)
        if ward:
            places[ward[1] + ward[2]].append(place)
    return places
