"""Helpers that tests of every part share."""

import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def missing(reason):
    """Skip for a user who lacks a tool; fail in CI, which must have it."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def uno_python(soffice):
    beside = Path(soffice).resolve().parent
    for candidate in (beside / "python", beside.parent / "Resources" / "python", "/usr/bin/python3"):
        python = shutil.which(candidate)
        if python and not subprocess.run([python, "-c", "import uno"], capture_output=True).returncode:
            return python
    return missing("no Python with LibreOffice's uno module was found")


def convert(soffice, paths, folder, target, seconds=1800):
    """Open, calculate and save all the files in one launch."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", target, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=seconds)


def print_sheet(soffice, path, title, folder):
    """The PDF that Ctrl+P gives on one sheet. LibreOffice exports all that are not hidden."""

    def shown_alone(found):
        tag = re.sub(r' state="\w+"', "", found[0])
        return tag if f'name="{title}"' in tag else tag.replace("<sheet ", '<sheet state="hidden" ')

    copy = folder / "one-sheet.xlsx"
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == "xl/workbook.xml":
                sheets = re.findall(r"<sheet [^>]*>", content.decode())
                active = next(index for index, tag in enumerate(sheets) if f'name="{title}"' in tag)
                content = re.sub(r"<sheet [^>]*>", shown_alone, content.decode())
                content = re.sub(r'activeTab="\d+"', f'activeTab="{active}"', content)
            target.writestr(name, content)
    convert(soffice, [copy], folder, "pdf", seconds=300)
    return copy.with_suffix(".pdf")
