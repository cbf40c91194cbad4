"""Build the Windows installer. Needs Python 3.11 or later with pip, micromamba, and NSIS' 64-bit stubs.

python packaging/build.py python-3.11.9-embed-amd64.zip
"""

from __future__ import annotations

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import runtime
from runtime import BuildError

HERE = Path(__file__).resolve().parent
PYTHON_FOLDER = "eqres-python"  # by which the doctor knows the installer's Python


def build(
    python_zip: Path,
    sha256: str,
    out: Path,
    *,
    quick: bool = False,
    sign: str = "",
    towns: Path | None = None,
) -> Path:
    makensis = shutil.which("makensis")
    if makensis is None:
        raise BuildError("makensis was not found. On Debian or Ubuntu: apt-get install nsis")
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder) / PYTHON_FOLDER
        version = runtime.assemble(python_zip, sha256, python, towns)
        shutil.copy(HERE / "finish_install.py", python)
        made = Path(folder) / f"EQRES-XL-{version}-setup.exe"
        defines = {"VERSION": version, "FOLDER": PYTHON_FOLDER, "SOURCE": python, "OUT": made}
        if quick:
            defines["QUICK"] = "1"
        if sign:
            defines["SIGN"] = sign
        options = [f"-D{name}={value}" for name, value in defines.items()]
        script = HERE / "installer.nsi"
        if subprocess.call([makensis, "-V2", "-WX", "-INPUTCHARSET", "UTF8", *options, script]):
            raise BuildError("makensis failed; see its message above.")
        out.mkdir(parents=True, exist_ok=True)
        return Path(shutil.move(made, out / made.name))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("python_zip", type=Path, help=f"{runtime.PYTHON_ZIP}, from python.org")
    parser.add_argument("--sha256", default=runtime.PYTHON_SHA256, help="of another zip of the same Python")
    parser.add_argument("--out", type=Path, default=HERE.parent / "dist", help="folder; by default dist/")
    parser.add_argument("--quick", action="store_true", help="compress quickly, for a trial")
    parser.add_argument(
        "--sign", default="", metavar="COMMAND", help="signs, in place, the file put after it"
    )
    parser.add_argument(
        "--towns",
        type=Path,
        metavar="FILE.zip",
        help="a town list to include, from: eqres towns install --out",
    )
    given = parser.parse_args()
    try:
        path = build(
            given.python_zip, given.sha256, given.out, quick=given.quick, sign=given.sign, towns=given.towns
        )
    except (BuildError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    print(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
