"""The folder that the installer carries: Python for Windows, EQRES-XL and its libraries, and their licences.

Nothing from it is run here, so any system with Python, pip and micromamba can put it together.
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from email.message import Message
from email.parser import BytesParser
from pathlib import Path, PurePosixPath

from pip._vendor.packaging.requirements import Requirement
from pip._vendor.packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parent.parent
PYTHON_VERSION = "3.11.9"
PYTHON_ZIP = f"python-{PYTHON_VERSION}-embed-amd64.zip"
PYTHON_SHA256 = "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b"  # of python.org's file

# numba and llvmlite need the first two. The others replace Python's older ones, to keep to one version.
_VISUAL_CPP_DLLS = ("msvcp140.dll", "vcomp140.dll", "vcruntime140.dll", "vcruntime140_1.dll")
_VISUAL_CPP_VERSION = "14.51.36247"
_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "platform_python_implementation": "CPython",
    "implementation_name": "cpython",
    "python_version": PYTHON_VERSION.rpartition(".")[0],
    "python_full_version": PYTHON_VERSION,
    "extra": "",
}
# With no "import site" here, nothing that the user has installed for another Python gets in.
_SEARCH_PATH = ("python311.zip", ".", *(rf"Lib\site-packages{sub}" for sub in ("", r"\win32", r"\win32\lib")))
# xlwings' pro folder is not under its BSD licence. The rest is never imported.
_LEFT_OUT = re.compile(r"xlwings/(pro/|xlwingslib)|pythonwin/|.*/tests/|.*\.(chm|lib|pyi)$", re.IGNORECASE)
_LICENCE_FILE = re.compile(r"(?!.*\.(py|pyi|pyd|dll)$).*(licen[cs]e|copying|notice)", re.IGNORECASE)


class BuildError(Exception):
    pass


def _run(command: Sequence[str | Path], failure: str, **variables: str) -> None:
    done = subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, errors="replace", timeout=1800
    )
    if done.returncode:
        raise BuildError(f"{failure}:\n{done.stderr}")


def pip(*arguments: str | Path) -> None:
    _run(
        [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments],
        f"pip {arguments[0]} failed",
    )


def from_conda_forge(package: str, folder: Path) -> Path:
    """The folder, inside `folder`, that holds a package for Windows and those that it needs."""
    micromamba = shutil.which("micromamba")
    if micromamba is None:
        raise BuildError("micromamba was not found. Install it from its makers, and put it on the PATH.")
    prefix = folder / "windows"
    source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
    _run(
        [micromamba, "create", "--yes", "--root-prefix", folder, "--prefix", prefix, *source, package],
        f"micromamba could not get {package}",
        CONDA_PKGS_DIRS=str(folder / "packages"),
        MAMBA_REGISTER_ENVS="false",
    )
    return prefix


def download(requirements: Sequence[str | Path], folder: Path) -> list[Path]:
    """Wheels for Windows, in the versions that CI tests."""
    target = ["--platform", "win_amd64", "--python-version", PYTHON_VERSION, "--only-binary", ":all:"]
    constraints = ROOT / ".ci" / "constraints.txt"
    pip("download", *target, "--constraint", constraints, "--dest", folder, *requirements)
    return sorted(folder.glob("*.whl"))


def download_with_dependencies(requirements: Sequence[str | Path], folder: Path) -> list[Path]:
    """pip reads conditions such as `sys_platform == "win32"` for the system that it runs on, not Windows."""
    wanted = list(requirements)
    while True:
        wheels = download(wanted, folder)
        present = {canonicalize_name(metadata(wheel)["Name"]) for wheel in wheels}
        needed = [Requirement(line) for w in wheels for line in metadata(w).get_all("Requires-Dist", [])]
        on_windows = [need for need in needed if need.marker and need.marker.evaluate(_WINDOWS)]
        lacking = {f"{n.name}{n.specifier}" for n in on_windows if canonicalize_name(n.name) not in present}
        if not lacking:
            return wheels
        wanted += sorted(lacking)


def metadata(wheel: Path) -> Message:
    with zipfile.ZipFile(wheel) as archive:
        (name,) = (name for name in archive.namelist() if re.fullmatch(r"[^/]+\.dist-info/METADATA", name))
        return BytesParser().parsebytes(archive.read(name), headersonly=True)


def own_wheel(folder: Path) -> Path:
    """Built from a copy, since setuptools would also pack what an earlier build left in build/."""
    with tempfile.TemporaryDirectory() as copy:
        for name in ("eqres_xl", "udfs"):
            shutil.copytree(ROOT / name, Path(copy, name), ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(ROOT / name, copy)
        pip("wheel", "--no-deps", "--wheel-dir", folder, copy)
    (wheel,) = folder.glob("eqres_xl-*.whl")
    return wheel


def unpack_wheel(wheel: Path, python: Path) -> None:
    """Scripts and headers are left out. A wheel's data, such as xlwings' DLLs, goes beside Python."""
    libraries = python / "Lib" / "site-packages"
    places = {"data": python, "purelib": libraries, "platlib": libraries}
    with zipfile.ZipFile(wheel) as archive:
        for member in archive.infolist():
            top, *rest = PurePosixPath(member.filename).parts
            if member.is_dir() or _LEFT_OUT.match(member.filename):
                continue
            if not top.endswith(".data"):
                archive.extract(member, libraries)
            elif rest[0] in places:
                member.filename = "/".join(rest[1:])
                archive.extract(member, places[rest[0]])


def _unpack_python(python_zip: Path, sha256: str, python: Path) -> None:
    found = hashlib.sha256(python_zip.read_bytes()).hexdigest()
    if found != sha256.lower():
        raise BuildError(
            f"{python_zip} has the SHA-256 {found}, not {sha256}. Get {PYTHON_ZIP} from python.org."
        )
    python.mkdir(parents=True)
    with zipfile.ZipFile(python_zip) as archive:
        for member in archive.infolist():
            if not member.is_dir():
                (python / PurePosixPath(member.filename).name).write_bytes(archive.read(member))
    if not (python / "python311._pth").exists():
        raise BuildError(f"{python_zip} is not the embeddable package of Python 3.11.")
    (python / "python311._pth").write_text("\n".join(_SEARCH_PATH) + "\n", encoding="ascii", newline="\r\n")


def _add_visual_cpp(python: Path, folder: Path) -> str:
    """Put Microsoft's runtime beside Python, and return its terms."""
    unpacked = from_conda_forge(f"vc14_runtime={_VISUAL_CPP_VERSION}", folder)
    for name in _VISUAL_CPP_DLLS:
        shutil.copyfile(unpacked / name, python / name)
    (terms,) = folder.glob("**/vc14_runtime-*/info/licenses/LICENSE.TXT")
    return terms.read_text("utf-8")


def add_town_list(towns: Path, python: Path) -> None:
    """Beside python.exe, where `eqres_xl.folders` looks for it."""
    if not zipfile.is_zipfile(towns) or not zipfile.Path(towns, "about.json").exists():
        raise BuildError(f"{towns} is no prepared town list. Run: eqres towns install [FILE] --out towns.zip")
    shutil.copyfile(towns, python / "towns.zip")


def assemble(python_zip: Path, sha256: str, python: Path, towns: Path | None = None) -> str:
    """Fill the new folder `python`, and return the version of EQRES-XL in it."""
    _unpack_python(python_zip, sha256, python)
    if towns:
        add_town_list(towns, python)
    with tempfile.TemporaryDirectory() as folder:
        ours = own_wheel(Path(folder, "own"))
        wheels = download_with_dependencies([ours], Path(folder, "libraries"))
        for wheel in wheels:
            unpack_wheel(wheel, python)
        visual_cpp_terms = _add_visual_cpp(python, Path(folder, "runtime"))
        libraries = python / "Lib" / "site-packages"
        for dll in (libraries / "pywin32_system32").glob("*.dll"):
            dll.rename(python / dll.name)
        (libraries / "win32com" / "gen_py").mkdir(exist_ok=True)  # or pywin32 makes one in TEMP
        (libraries / "win32com" / "gen_py" / "__init__.py").touch()
        wheels.sort(key=lambda wheel: (wheel.name != ours.name, wheel.name.lower()))
        _write_licences(wheels, visual_cpp_terms, python)
        return str(metadata(ours)["Version"])


def _write_licences(wheels: Sequence[Path], visual_cpp_terms: str, python: Path) -> None:
    """A list of all that is carried, for the installer's page, and the same followed by the full texts."""
    parts = [(_title(wheel), list(_licence_texts(wheel))) for wheel in wheels]
    parts.insert(1, (f"Python {PYTHON_VERSION}: PSF-2.0", [(python / "LICENSE.txt").read_text("utf-8")]))
    parts.append((f"Microsoft Visual C++ runtime {_VISUAL_CPP_VERSION}: proprietary", [visual_cpp_terms]))
    if (python / "towns.zip").exists():
        credit = "Processed from Geolonia's address data. https://creativecommons.org/licenses/by/4.0/"
        parts.append(("Town list (Geolonia, from MLIT's location reference data): CC-BY-4.0", [credit]))
    installer = "This installer is made with NSIS. Its terms: https://nsis.sourceforge.io/License"
    parts.append(("NSIS (the installer itself): Zlib; its LZMA module: CPL-1.0", [installer]))
    listing = "\n".join(title for title, _ in parts)
    rule = "\n\n" + "=" * 100 + "\n"
    full = listing + "".join(rule + "\n\n".join([title, *texts]) for title, texts in parts)
    summary = f"{listing}\n\n{(ROOT / 'LICENSE').read_text('utf-8')}"
    for name, text in (("licences.txt", full), ("licences-summary.txt", summary)):
        (python / name).write_text("\n".join(text.splitlines()), encoding="utf-16", newline="\r\n")


def _title(wheel: Path) -> str:
    fields = metadata(wheel)
    classifiers = [line for line in fields.get_all("Classifier", []) if line.startswith("License ::")]
    stated = str(fields["License-Expression"] or fields["License"] or "").strip()
    if not stated or "\n" in stated:  # some put the whole text there
        stated = ", ".join(line.rpartition(" :: ")[2] for line in classifiers) or "see licences.txt"
    return f"{fields['Name']} {fields['Version']}: {stated}"


def _licence_texts(wheel: Path) -> Iterator[str]:
    with zipfile.ZipFile(wheel) as archive:
        for member in archive.infolist():
            name = member.filename
            if _LICENCE_FILE.match(name) and not member.is_dir() and not _LEFT_OUT.match(name):
                yield f"--- {name}\n\n{archive.read(member).decode('utf-8', 'replace')}"
