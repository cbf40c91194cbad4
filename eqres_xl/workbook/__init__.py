"""The one-building workbook, whose live formulas need neither macros nor Python."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from eqres_xl.jobs.assess import JOB
from eqres_xl.reports.files import AnyPath, check_target, make_folder, write_bytes
from eqres_xl.running.job import Stages, no_stages
from eqres_xl.running.migration import carry_over
from eqres_xl.running.runner import Overrides, make_request
from eqres_xl.spec.errors import Place
from eqres_xl.spec.text import Lang, Text
from eqres_xl.workbook.build import build_workbook
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.from_tables import blank_content, read_contents
from eqres_xl.workbook.packing import with_values

_SUFFIX = ".xlsx"
_MAX_STEM = 60  # characters, which keeps a Japanese name within 255 bytes
_UNSAFE = re.compile(r'[<>:"/\\|?*\s]+')
_DEVICE = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(\.|$)", re.IGNORECASE)


def write_workbooks(
    out: AnyPath,
    lang: Lang,
    sources: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    overrides: Overrides = None,
    stage: Stages = no_stages,
    warnings: list[Text] | None = None,
    selected: Place | None = None,
) -> list[Path]:
    """Write a workbook for each building in `sources`, or a blank one without any. Return the files.

    Several buildings, or an `out` that does not end in .xlsx, give a folder named `out` less that ending.
    With `selected`, only the building on that row of the sheet is taken. Warnings about the input files are
    added to `warnings`. Raises InputError.
    """
    given = {key: source for key, source in (sources or {}).items() if source is not None}
    input_files = [*given.values(), overrides]
    if warnings is None:
        warnings = []
    if given:
        request = make_request(JOB, given, options or {}, overrides=overrides, stage=stage)
        contents = read_contents(request, selected)
        carry_over(request)
        warnings.extend([*request.findings.warnings, *request.notes_that_apply()])
    else:
        contents = [blank_content(options or {}, overrides, warnings)]
    paths = _output_paths(Path(out), contents)
    for path in paths:
        check_target(path, input_files)
    progress = stage(Text("Writing workbooks", "ブックを作成中"))
    for done, (path, content) in enumerate(zip(paths, contents, strict=True), 1):
        write_bytes(path, with_values(build_workbook(content, lang)), input_files)
        progress(done, len(paths))
    return paths


def _output_paths(out: Path, contents: list[Content]) -> list[Path]:
    """Return a path for each workbook, and make their folder if they need one."""
    folder = out
    if out.suffix.lower() == _SUFFIX:
        if len(contents) == 1:
            return [out]
        folder = out.with_suffix("")
    folder = make_folder(folder)
    return [folder / name for name in file_names(map(_title, contents))]


def _title(content: Content) -> str:
    return " ".join(content.inputs[key] for key in ("id", "name") if key in content.inputs)


def file_names(titles: Iterable[str]) -> list[str]:
    """Return a file name for each title. Windows accepts them, and they differ even if case is ignored."""
    names: dict[str, str] = {}
    for title in titles:
        stem = _safe_stem(title)
        name = stem
        number = 1
        while name.casefold() in names:
            number += 1
            name = f"{stem}_{number}"
        names[name.casefold()] = name + _SUFFIX
    return list(names.values())


def _safe_stem(title: str) -> str:
    printable = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", title))
    stem = _UNSAFE.sub("_", printable).lstrip("._~$-")
    stem = stem[:_MAX_STEM].rstrip("._") or "building"
    return f"_{stem}" if _DEVICE.match(stem) else stem
