"""Every command, formula, Python example and link in the manual works."""

import ast
import re
import shlex
import shutil

import pytest

from tests.addin.dispatcher import call
from tests.support import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
TEXTS = {page: page.read_text("utf-8") for page in PAGES}
BLOCK = re.compile(r"(?:`([^`\s]+)`[^`\n]*\n+)?^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:eqres|python run\.py) (?!test)(.+)", re.MULTILINE)
FORMULAS = sorted(
    {
        formula
        for text in TEXTS.values()
        for formula in re.findall(r'=(EQRES_\w+)\(((?:"[^"]*"|[-\d.,% ]|\{[-\d., ]+\})+)\)', text)
    }
)


def pages(pattern, but=None):
    matching = [page for page in PAGES if page.stem != but and re.search(pattern, TEXTS[page])]
    return pytest.mark.parametrize("page", matching, ids=lambda page: page.stem)


@pages("```(sh|python)", but="CONTRIBUTING")  # its code is part of a module, and no program
@pytest.mark.slow
def test_commands_and_code_run(page, eqres, tmp_path, monkeypatch):
    for folder in ("workbooks", "templates"):
        if (ROOT / folder).exists():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    for name, language, body in BLOCK.findall(TEXTS[page]):
        if language == "csv" and name:
            (tmp_path / name).write_text(body, "utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), {})
        for line in COMMAND.findall(body) if language == "sh" else ():
            status, _, errors = eqres(*shlex.split(line, comments=True))
            assert status == 0, f"eqres {line}\n{errors}"


@pytest.mark.parametrize(("name", "arguments"), FORMULAS)
def test_formulas_give_a_value(name, arguments):
    literal = re.sub(r"([\d.]+)%", r"\1e-2", re.sub(r"(?:^|(?<=,)) *(?=,)", "None", arguments))
    values = ast.literal_eval(f"[{literal.replace('{', '[[').replace('}', ']]')}]")
    assert "'#" not in repr(call(name, *values))


@pages(r"\]\(")
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", TEXTS[page])
    targets += re.findall(r'<img src="([^"]+)"', TEXTS[page])
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for name, section in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", TEXTS[page]):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / (name or page.name)).read_text("utf-8"), re.MULTILINE
        )
        assert section in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings], name


def test_the_files_and_names_in_the_recipes_exist():
    _, text = TEXTS[ROOT / "CONTRIBUTING.md"].split("## Add a building column")
    folders = ("eqres_xl", "udfs", "tests", "workbooks")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    files = re.findall(r"`([\w/]+\.py)`", text)
    assert files
    assert [file for file in files if not any(path.match(file) for path in sources)] == []
    words = {word for path in sources for word in re.findall(r"\w+", path.read_text("utf-8"))}
    names = re.findall(r"`(\w+)`", text)
    assert [name for name in names if name not in words and "ageing" not in name] == []
