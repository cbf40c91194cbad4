"""Install, use, upgrade and uninstall, in a fresh Wine prefix with no Python and no Visual C++ runtime.

python -m tests.windows.installer_trial [--installer SETUP.exe] [--earlier SETUP.exe]
"""

import argparse
import shutil
import subprocess
import sys
import time
from pathlib import Path

from tests.windows.wine import ROOT, python_zip, say, windows

KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\EQRES-XL"
EXCEL = r"HKLM\Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
FAILED, IN_USE = 2, 3
LONG = 1800  # seconds
FUND = "id,lat,lon,amplification,is_value,cost_structure\n" + "".join(
    f"B{n},{35.4 + n / 30:.3f},{139.4 + n / 25:.3f},1.4,{0.4 + n / 20:.2f},{500 + 100 * n}\n"
    for n in range(12)
)
# The installer knows Excel by the class of its window.
STAND_IN_FOR_EXCEL = """
import pathlib, sys, time, win32gui
kind = win32gui.WNDCLASS()
kind.lpszClassName, kind.lpfnWndProc = "XLMAIN", {}
win32gui.CreateWindow(win32gui.RegisterClass(kind), "Excel", 0, 0, 0, 99, 99, 0, 0, 0, None)
sign = pathlib.Path(sys.argv[1])
sign.touch()
while sign.exists():
    win32gui.PumpWaitingMessages()
    time.sleep(0.1)
"""


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.2)


class Trial:
    def __init__(self, wine):
        self.wine, self.code_page = wine, 932
        self.program = wine.home / "AppData/Local/Programs/EQRES-XL"
        self.python = self.program / "eqres-python" / "python.exe"
        self.addin = wine.home / "AppData/Roaming/Microsoft/Excel/XLSTART/EQRES-XL.xlam"
        self.menu = wine.home / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/EQRES-XL"
        self.kernels = wine.home / "AppData/Local/EQRES-XL/Cache/kernels"
        self.work = wine.drive / "work"
        self.work.mkdir()

    def boot(self, code_page):
        self.code_page = code_page
        self.wine.boot(code_page)

    def run(self, *command):
        return self.wine.run(*command, seconds=LONG, code_page=self.code_page, cwd=self.work)

    def check(self, *command):
        return self.wine.check(*command, seconds=LONG, code_page=self.code_page, cwd=self.work)

    def eqres(self, *arguments):
        return self.check("cmd", "/c", self.wine.path(self.program / "eqres.cmd"), *arguments)

    def files(self):
        return {path.relative_to(self.wine.drive) for path in self.wine.drive.rglob("*")}

    def install(self, installer, *options, entry):
        start = time.monotonic()
        status, _ = self.run(installer, "/S", *options)
        failure = self.python.with_name("failure.txt")
        assert status == 0, (status, failure.exists() and failure.read_text("utf-16"))
        entries = sorted(path.stem for path in self.menu.iterdir())
        assert len(entries) == 6 and entry in entries and self.addin.exists(), entries
        size = sum(path.stat().st_size for path in self.program.rglob("*")) / 2**20
        say(f"Installed {size:.0f} MiB in {time.monotonic() - start:.0f} s under {self.code_page}: {entries}")

    def first_portfolio(self):
        (self.work / "fund.csv").write_text(FUND, encoding="utf-8")
        before, seconds = sorted(self.kernels.iterdir()), []
        for name in ("first", "second"):
            start = time.monotonic()
            self.eqres("portfolio", "fund.csv", "--out", f"{name}.xlsx")
            seconds.append(time.monotonic() - start)
        first, second = seconds
        say(f"12 buildings: first {first:.1f} s, second {second:.1f} s, ratio {first / second:.2f}")
        assert sorted(self.kernels.iterdir()) == before, "the portfolio compiled a kernel"
        assert first <= 2 * second

    def use(self):
        say(self.check(self.python, shutil.copy(Path(__file__).with_name("answers.py"), self.work)))
        say("The doctor says:\n" + self.eqres("doctor"))
        self.test_in_excel()

    def test_in_excel(self):
        """Wine has no Excel. So the test must refuse, and, told of one, report that it does not start."""
        command = "cmd", "/c", self.wine.path(self.program / "eqres.cmd"), "addin", "test", "--lang", "en"
        status, output = self.run(*command)
        assert status == 2 and "needs desktop Excel" in output, output
        self.check("reg", "add", EXCEL, "/ve", "/d", "EXCEL.EXE", "/f")
        status, output = self.run(*command)
        self.check("reg", "delete", EXCEL, "/f")
        assert status == 1, output
        results = (self.work / "EQRES-XL-excel-test.txt").read_text("utf-8-sig")
        assert "FAIL  start" in results and "com_error" in results, results
        say("With no Excel, the test in Excel says so, and writes its file")

    def while_excel_runs(self, installer):
        sign, before = self.work / "excel is open", self.addin.stat().st_mtime_ns
        other = shutil.copytree(self.python.parent, self.work / "python", copy_function=_link) / "python.exe"
        for python, class_name in ((other, "XLMAIN"), (self.python, "NotExcel")):
            script = STAND_IN_FOR_EXCEL.replace("XLMAIN", class_name)
            process = self.wine.start(
                python, "-c", script, sign.name, cwd=self.work, code_page=self.code_page
            )
            wait_until(sign.exists, 120)
            assert self.run(installer, "/S")[0] == IN_USE
            uninstall = (
                f'"{self.wine.path(self.program)}\\uninstall.exe" /S _?={self.wine.path(self.program)}'
            )
            assert (
                self.run(other, "-c", f"import subprocess as s; raise SystemExit(s.call({uninstall!a}))")[0]
                == IN_USE
            )
            sign.unlink()
            process.wait(60)
        shutil.rmtree(other.parent)
        assert self.addin.stat().st_mtime_ns == before and self.python.exists()
        say("With Excel open, or a command running, the installer and the uninstaller change nothing")

    def upgrade(self, installer):
        obsolete = self.python.parent / "Lib/site-packages/eqres_xl/obsolete.py"
        obsolete.touch()
        self.addin.write_bytes(b"the add-in of an older version")
        self.check("reg", "add", KEY, "/v", "DisplayVersion", "/d", "0.0.1", "/f")
        self.install(installer, "/LANG=en", entry="EQRES-XL Doctor")
        assert not obsolete.exists() and "0.0.1" not in self.check("reg", "query", KEY)

    def uninstall(self, before):
        theirs = [self.program / "評価.xlsx", self.addin.with_name("PERSONAL.XLSB")]
        for path in theirs:
            path.touch()
        self.check(self.program / "uninstall.exe", "/S")  # which goes on in a copy of itself
        wait_until(lambda: self.run("reg", "query", KEY)[0] != 0, 300)
        self.wine.stop()
        shutil.rmtree(self.work)
        kept = {path.relative_to(self.wine.drive) for path in theirs}
        allowed = kept | {folder for path in kept for folder in path.parents}
        left = sorted(path for path in self.files() - before - allowed if "~nsu" not in str(path))
        assert kept <= self.files() and not left, left
        registry = "".join(path.read_text("utf-8", "replace") for path in self.wine.prefix.glob("*.reg"))
        assert "eqres" not in registry.lower()
        say("Uninstalled: the user's files are kept, and no file or registry entry of ours is left")


def _link(source, target):
    """Python's own DLL is a true copy, since the installer asks whether it is loaded."""
    if Path(source).parent.name == "eqres-python":
        return shutil.copy(source, target)
    return Path(target).hardlink_to(source)


def build(folder):
    say("Building the installer")
    path, sha256 = python_zip(folder)
    command = [sys.executable, ROOT / "packaging/build.py", path, "--sha256", sha256]
    subprocess.run([*command, "--quick", "--out", folder], check=True, timeout=LONG)
    return next(folder.glob("*.exe"))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--installer", type=Path, help="try this one, and build none")
    parser.add_argument("--earlier", type=Path, help="upgrade from this one; by default from the same")
    given = parser.parse_args()
    with windows() as wine:
        installer = (given.installer or build(wine.folder)).resolve()
        trial = Trial(wine)
        trial.boot(932)
        before = trial.files()
        assert not [path for path in before if path.name.startswith("python")]
        trial.install((given.earlier or installer).resolve(), entry="EQRES-XL 診断")
        trial.first_portfolio()
        trial.use()
        trial.while_excel_runs(installer)
        trial.boot(1252)
        trial.upgrade(installer)
        trial.first_portfolio()
        trial.use()
        trial.uninstall(before)
    say("The installer passed")


if __name__ == "__main__":
    main()
