"""Draw the manual's pictures of reports, by following each guide's own commands on its own tables.

python scripts/draw_report_pages.py [GUIDE...]

It needs Poppler, and a font with Helvetica's widths, such as Liberation Sans.
"""

from __future__ import annotations

import io
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from eqres_xl.spec.text import LANGS, Lang, Text

DOCS = Path(__file__).resolve().parent.parent / "docs"
# Each guide shows its report's first page, and beside it the page that has this section or table.
SECTIONS = {
    "building": Text("Damage and loss", "被害と損失"),
    "fund": Text("Where the risk lies", "リスクの分布"),
    "company": Text("Costs and benefits", "対策の費用と効果"),
}
NAMED_TABLE = re.compile(r"`([^`\s]+\.csv)`[^`\n]*\n+```csv\n(.*?)```", re.DOTALL)
REPORT_COMMAND = re.compile(r"^eqres (.*--out (\S+\.pdf).*)", re.MULTILINE)
DOTS_PER_INCH, COLORS = 90, 256
FINER = 3  # Poppler draws no stroke under a pixel wide, which would blot bold kanji


def write_report(guide: str, lang: Lang, folder: Path) -> Path:
    """Save the guide's tables in the folder, and run its first command that writes a PDF."""
    suffix = ".ja.md" if lang == "ja" else ".md"
    text = (DOCS / f"guide-{guide}{suffix}").read_text("utf-8")
    for name, table in NAMED_TABLE.findall(text):
        (folder / name).write_text(table, "utf-8")
    arguments, report = REPORT_COMMAND.findall(text)[0]
    command = [sys.executable, "-m", "eqres_xl", *shlex.split(arguments, comments=True), "--lang", lang]
    subprocess.run(command, cwd=folder, check=True)
    return folder / report


def page_of(report: Path, heading: str) -> int:
    """The number of the page that has this numbered heading or caption."""
    text = subprocess.run(["pdftotext", "-layout", str(report), "-"], capture_output=True, check=True).stdout
    for number, page in enumerate(text.decode("utf-8").split("\f"), start=1):
        if re.search(rf"\d\.?\s+{heading}", page):
            return number
    raise ValueError(f"{report.name} has no section or table {heading!r}")


def draw_page(report: Path, number: int) -> Image.Image:
    command = ["pdftoppm", "-png", "-singlefile", "-f", str(number), "-r", str(FINER * DOTS_PER_INCH)]
    drawn = subprocess.run([*command, str(report)], capture_output=True, check=True)
    page = Image.open(io.BytesIO(drawn.stdout)).reduce(FINER)
    return ImageOps.expand(page, border=1, fill="lightgray")


def side_by_side(pages: list[Image.Image]) -> Image.Image:
    width, height = pages[0].size
    picture = Image.new("RGB", (width * len(pages), height), "white")
    for place, page in enumerate(pages):
        picture.paste(page, (place * width, 0))
    return picture.quantize(COLORS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)


def main(guides: list[str]) -> None:
    for guide in guides:
        for lang in LANGS:
            with tempfile.TemporaryDirectory() as folder:
                report = write_report(guide, lang, Path(folder))
                second = page_of(report, SECTIONS[guide](lang))
                pages = [draw_page(report, 1), draw_page(report, second)]
            side_by_side(pages).save(DOCS / "images" / f"{guide}-{lang}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(SECTIONS))
