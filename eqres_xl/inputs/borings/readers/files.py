"""The logs of a request: from XML files, folders of them and tables, each with its laboratory tests."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from eqres_xl.inputs.borings.columns import PGA, VS_METHOD, WATER_OPTION
from eqres_xl.inputs.borings.declaration import JOB
from eqres_xl.inputs.borings.log import Log, Sample
from eqres_xl.inputs.borings.readers.boring_xml import LABORATORY_ROOT, LOG_ROOT, read_log, read_samples
from eqres_xl.inputs.borings.readers.typed import apply_corrections, read_typed_logs
from eqres_xl.running.job import Request
from eqres_xl.running.runner import make_request
from eqres_xl.spec.errors import Findings, InputError, Place
from eqres_xl.spec.text import Text, join
from eqres_xl.tables import limits
from eqres_xl.tables.files import AnyPath, is_path, is_workbook, open_source
from eqres_xl.tables.grid import Source
from eqres_xl.tables.spelling import name_key
from eqres_xl.tables.xml_document import is_xml, read_xml, text_of

MAX_FILES = 20_000

_READING = Text("Reading boring logs", "ボーリングデータを読み込み中")
_FILES = Text("The number of XML files", "XML ファイルの数")
_OTHER_XML = Text(
    "This XML is neither a boring log (BED) nor a list of laboratory tests (STB): it begins with <{root}>.",
    "この XML は、ボーリング交換用データ（BED）でも"
    "土質試験結果一覧表（STB）でもありません（ルート要素 <{root}>）。",
)
_NO_XML = Text(
    "This folder holds no boring log in XML. Name a table by its file.",
    "このフォルダーにはボーリングの XML がありません。表はファイル名で指定してください。",
)
_NO_LOG = Text(
    "No log was given for these laboratory tests. Give the log (BED) too, named as this file is but for "
    "BED in place of STB.",
    "この土質試験結果に対応するボーリングがありません。ファイル名の STB を BED に替えた名前の"
    "ボーリングデータも指定してください。",
)
_SETTINGS_UNUSED = Text(
    "This workbook's logs are used, but not its settings of: {names}.",
    "このブックの柱状図は使いましたが、次の設定は使っていません: {names}。",
)


class _Laboratory(NamedTuple):
    boring: str
    samples: list[Sample]
    named: bool  # the user named the file itself, and not just its folder


def load_logs(sources: Sequence[Source], request: Request, *, nested: bool = False) -> list[Log]:
    """Read the logs, with their laboratory tests and the request's corrections and water depth.

    `nested` is for the sources of a ground template, which are not opened as templates again. Raises
    InputError with the errors of every file.
    """
    findings = request.findings
    logs: list[Log] = []
    laboratories: dict[Path, _Laboratory] = {}
    expanded = list(_expand_folders(sources, findings))
    progress = request.stage(_READING)
    for done, (source, named) in enumerate(expanded):
        progress(done, len(expanded))
        if not nested and is_path(source) and _is_template(source):
            logs += _logs_of_template(source, request)
        elif is_path(source) and is_xml(source):
            try:
                _read_xml_file(Path(source), named, logs, laboratories, findings)
            except InputError as error:
                for problem in error.problems:
                    findings.error(problem.message, problem.place)
        else:
            logs += read_typed_logs(source, findings)
    findings.check()

    lacking_tests = [log for log in logs if not log.typed and not log.laboratory_file]
    _attach_by_file_name(lacking_tests, laboratories, findings)
    _attach_by_boring_name(lacking_tests, laboratories, findings)
    if not logs and not findings.problems:
        findings.error(_NO_XML, Place(str(sources[0])))
    findings.check()

    _make_labels_unique(logs)
    if "log_corrections" in request.sources:
        apply_corrections(request.sources["log_corrections"], logs, findings)
    water_depth = request.options.get(WATER_OPTION.key)
    if water_depth is not None:
        for log in logs:
            log.override_water_depth(water_depth)
    return logs


def _is_template(path: AnyPath) -> bool:
    return is_workbook(path) and open_source(path).kind == JOB.template


def _logs_of_template(path: AnyPath, request: Request) -> list[Log]:
    """Read a filled-in template of the ground job, with its own files, corrections and water depth."""
    template = make_request(JOB, {"logs": [path]}, {}, stage=request.stage)
    logs = load_logs(template.sources["logs"], template, nested=True)
    for warning in template.findings.warnings:
        request.findings.warn(warning)
    unused = list(template.constants.overrides)
    unused += [key for key in (PGA.key, VS_METHOD.key) if key in template.places]
    if unused:
        request.findings.warn(_SETTINGS_UNUSED.format(names=join(sorted(unused))), Place(str(path)))
    return logs


def _expand_folders(sources: Sequence[Source], findings: Findings) -> Iterator[tuple[Source, bool]]:
    """Yield each file once, and whether the user named it. A folder gives its XML files at any depth."""
    seen: set[Path] = set()
    for source in sources:
        if not is_path(source):
            yield source, True
            continue
        paths = [Path(source)]
        is_folder = Path(source).is_dir()
        if is_folder:
            paths = sorted(path for path in Path(source).rglob("*.[xX][mM][lL]") if path.is_file())
            limits.check_size(_FILES, len(paths), MAX_FILES, Place(str(source)))
            if not paths:
                findings.error(_NO_XML, Place(str(source)))
        for path in paths:
            if path.absolute() not in seen:
                seen.add(path.absolute())
                yield path, not is_folder


def _read_xml_file(
    path: Path, named: bool, logs: list[Log], laboratories: dict[Path, _Laboratory], findings: Findings
) -> None:
    """Add the file to `logs` or to `laboratories`. Other XML is an error only if the user named it."""
    root = read_xml(path)
    if root.tag == LOG_ROOT:
        logs.append(read_log(root, path))
    elif root.tag == LABORATORY_ROOT:
        laboratories[path] = _Laboratory(text_of(root, "地点名"), read_samples(root), named)
    elif named:
        findings.error(_OTHER_XML.format(root=root.tag[:40]), Place(str(path)))


def _attach_by_file_name(logs: list[Log], laboratories: dict[Path, _Laboratory], findings: Findings) -> None:
    """Give each log the laboratory file that is named after its own, even if the user did not give it."""
    for log in logs:
        path = _laboratory_file_of(Path(log.file))
        if path and path not in laboratories:
            _read_xml_file(path, False, [], laboratories, findings)
        if path in laboratories:
            log.samples = laboratories[path].samples
            log.laboratory_file = str(path)


def _attach_by_boring_name(
    logs: list[Log], laboratories: dict[Path, _Laboratory], findings: Findings
) -> None:
    """Give each other laboratory file to the log that it names. A lone log takes any that the user named."""
    attached = {Path(log.laboratory_file).resolve() for log in logs if log.laboratory_file}
    for path, laboratory in laboratories.items():
        if path.resolve() in attached:
            continue
        if laboratory.named and len(logs) == 1:
            candidates = logs
        else:
            boring = name_key(laboratory.boring)
            candidates = [log for log in logs if not log.laboratory_file and name_key(log.id) == boring]
        if len(candidates) == 1:
            candidates[0].samples = laboratory.samples
            candidates[0].laboratory_file = str(path)
        elif laboratory.named:
            findings.error(_NO_LOG, Place(str(path)))
        else:
            findings.warn(_NO_LOG, Place(str(path)))


def _laboratory_file_of(log: Path) -> Path | None:
    """Find STB0001.XML for BED0001.XML: in its folder, or in TEST beside DATA, as surveys deliver it."""
    stem, count = re.subn("BED(?!.*BED)", "STB", log.stem, flags=re.IGNORECASE)
    if not count:
        return None
    folders = [log.parent]
    if log.absolute().parent.name.upper() == "DATA":
        folders.append(log.absolute().parent.with_name("TEST"))
    names = (stem + log.suffix, stem + ".XML", stem + ".xml", stem.lower() + ".xml")
    for folder in folders:
        for name in names:
            if (folder / name).is_file():
                return folder / name
    return None


def _make_labels_unique(logs: list[Log]) -> None:
    """Add its file's name, or else a number, to each log that shares a name such as No.1 with another."""
    counts = Counter(log.id for log in logs)
    stems = Counter(Path(log.file).stem for log in logs)
    numbers: Counter[str] = Counter()
    for log in logs:
        if counts[log.id] > 1:
            numbers[log.id] += 1
            stem = Path(log.file).stem
            suffix = stem if stem and stems[stem] == 1 else numbers[log.id]
            log.label = f"{log.id} ({suffix})"
