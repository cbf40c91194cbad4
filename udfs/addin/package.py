"""The .xlam file. The same sources, language and interpreter always give the same bytes."""

from __future__ import annotations

import hashlib
import io
import json
import re
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from eqres_xl import __version__
from eqres_xl.reports.xlsx.book import PRODUCT
from eqres_xl.spec.text import Lang, Text

from ..ribbon.markup import ribbon_xml
from . import vba
from .machine import ADDIN_NAME, Machine

RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_RELATION = (
    '<Relationship Id="rIdRibbon" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility" '
    f'Target="{RIBBON_PART}"/></Relationships>'
)
_PROPERTIES_PART = "docProps/core.xml"
_DUBLIN_CORE = "http://purl.org/dc/elements/1.1/"
_DESCRIPTION = Text("Earthquake risk for buildings", "建物の地震リスク評価")


class Stamp(NamedTuple):
    """What an add-in was built from, kept in its document properties."""

    version: str
    lang: Lang
    python: str
    xlwings_version: str
    digest: str  # of its VBA and ribbon


def stamp(machine: Machine, lang: Lang) -> Stamp:
    """Return the stamp that an add-in would have if it were built now."""
    sources = json.dumps([vba.modules(machine, lang), ribbon_xml(lang)])
    digest = hashlib.sha256(sources.encode()).hexdigest()[:16]
    return Stamp(__version__, lang, str(machine.python), machine.xlwings_version, digest)


def read_stamp(path: Path) -> Stamp | None:
    """Return the add-in's stamp, or None for a file that is damaged or is not this add-in."""
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.testzip():
                return None
            properties = ElementTree.fromstring(archive.read(_PROPERTIES_PART))
        return Stamp(**json.loads(properties.findtext(f"{{{_DUBLIN_CORE}}}identifier") or ""))
    except Exception:  # zipfile alone raises six kinds
        return None


def is_signed(path: Path) -> bool:
    """Whether its VBA carries a signature. Excel alone can tell whether it trusts the signer."""
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.startswith("xl/vbaProjectSignature") for name in archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def addin_bytes(machine: Machine, lang: Lang) -> bytes:
    """Return the .xlam file, with its VBA, its ribbon and its stamp."""
    parts = _with_vba(vba.modules(machine, lang))
    parts[RIBBON_PART] = ribbon_xml(lang).encode()
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", _RIBBON_RELATION.encode())
    parts[_PROPERTIES_PART] = _properties(stamp(machine, lang)).encode()
    # The blank add-in asks for calculation features that only the newest Excel has.
    parts["xl/workbook.xml"] = re.sub(rb"<extLst>.*</extLst>", b"", parts["xl/workbook.xml"])
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _with_vba(modules: Mapping[str, str]) -> dict[str, bytes]:
    """The parts of pyOpenVBA's blank add-in, with these modules in its project."""
    from pyopenvba import ExcelFile, VBAModuleKind

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ADDIN_NAME
        with ExcelFile.create_new(path) as addin:
            project = addin.vba_project()
            project.delete_module("Module1")
            for file_name, source in modules.items():
                name, extension = file_name.split(".")
                code = source.replace("\n", "\r\n")
                if name in addin.module_names():
                    addin.set_module(name, code)
                else:
                    kind = VBAModuleKind.standard if extension == "bas" else VBAModuleKind.other
                    project.add_module(name, code, kind=kind)
            addin.save()
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def _properties(built: Stamp) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        "<cp:coreProperties "
        'xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
        f'xmlns:dc="{_DUBLIN_CORE}"><dc:title>{PRODUCT}</dc:title><dc:creator>{PRODUCT}</dc:creator>'
        f"<dc:description>{_DESCRIPTION(built.lang)}</dc:description>"
        f"<dc:identifier>{escape(json.dumps(built._asdict()))}</dc:identifier></cp:coreProperties>"
    )
