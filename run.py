"""Set up EQRES-XL in .venv beside this file, and run it. Needs only Python 3.11 or later.

python run.py demo        or any other eqres command
python run.py test        the tests; further arguments go to pytest
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def say(english: str, japanese: str) -> None:
    print(english, japanese, sep="\n", file=sys.stderr, flush=True)


def install(extras: str) -> None:
    """Install, unless this pyproject.toml has already been installed from here with these extras."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = HOME / f"installed{extras.strip('[]')}.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    say("Installing into .venv (once; a few minutes).", ".venv にインストールします（初回のみ、数分）。")
    if not PYTHON.exists() or not any(HOME.glob("installed*.txt")):
        subprocess.run([sys.executable, "-m", "venv", HOME], check=True)
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}"]
    subprocess.run([PYTHON, *pip], check=True, cwd=ROOT, stdout=sys.stderr)
    subprocess.run([PYTHON, "-m", "compileall", "-q", "eqres_xl", "udfs"], check=False, cwd=ROOT)
    stamp.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file runs before anything checks the version)
        say("EQRES-XL needs Python 3.11 or later.", "EQRES-XL には Python 3.11 以降が必要です。")
        return 1
    testing = arguments[:1] == ["test"]
    try:
        install("[test]" if testing else "")
        if testing:
            return subprocess.call(
                [PYTHON, "-m", "pytest", "-n", "auto", "--dist", "loadfile", *arguments[1:]], cwd=ROOT
            )
        return subprocess.call([PYTHON, "-P", "-m", "eqres_xl", *arguments])
    except subprocess.CalledProcessError:
        say(
            "The installation failed; see the message above. Check the network or proxy, and run this again.",
            "インストールに失敗しました。上の表示とネットワーク（プロキシ）を確認し、再実行してください。",
        )
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
