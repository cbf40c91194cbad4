"""The built file, read by tools that did not write it."""

import re
import warnings
import zipfile
from functools import cache
from importlib import metadata

import pytest
from eqres_xl.udfs.addin import vba
from eqres_xl.udfs.addin.package import RIBBON_PART, addin_bytes
from eqres_xl.udfs.everyday import EVERYDAY_NAMES
from eqres_xl.udfs.functions import all_functions
from eqres_xl.udfs.ribbon.buttons import all_buttons
from eqres_xl.udfs.wording import MAX_HELP
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from pyopenvba.interpreter import parse_module
from pyvbaanalysis import ModuleInput, ModuleSymbolKind, analyze_project

from eqres_xl.jobs import all_jobs
from eqres_xl.spec.text import LANGS
from eqres_xl.templates import kinds
from tests.addin.excel import vba_modules

PLATFORMS = {
    "windows 64": {"Mac": False, "Win64": True},
    "windows 32": {"Mac": False, "Win64": False},
    "macos": {"Mac": True, "Win64": False},
}
PROMISED = (
    "PGV HAZARD_CURVE FRAGILITY MURAO DAMAGE_STATES EVENT_TREE NEL PML AEL DOWNTIME RISK_CURVE REQUIRED_IS "
    "INTENSITY ASSESS WHY"
)
# What the customUI 2009/07 schema allows, of the elements in use.
SHOWN = {"id", "label", "imageMso", "screentip", "supertip", "size"}
SCHEMA = {
    "customUI": (set(), {"ribbon"}),
    "ribbon": (set(), {"tabs"}),
    "tabs": (set(), {"tab"}),
    "tab": ({"id", "label"}, {"group"}),
    "group": ({"id", "label"}, {"button", "menu"}),
    "menu": (SHOWN, {"button"}),
    "button": (SHOWN | {"onAction", "tag"}, set()),
}


@cache
def extracted(path):
    """Each module's source as olevba reads it, by file name."""
    with warnings.catch_warnings(action="ignore"):  # of its own use of pyparsing
        from oletools.olevba import VBA_Parser
    parser = VBA_Parser(str(path))
    try:
        return {name: code.replace("\r\n", "\n") for _, _, name, code in parser.extract_macros()}
    finally:
        parser.close()


def ribbon(path):
    with zipfile.ZipFile(path) as archive:
        return etree.fromstring(archive.read(RIBBON_PART))


def diagnostics(modules):
    def kind(name, code):
        if name in ("ThisWorkbook", "Sheet1"):
            return ModuleSymbolKind.DOCUMENT
        return ModuleSymbolKind.CLASS if "VB_Base" in code else ModuleSymbolKind.STANDARD

    found = analyze_project([ModuleInput(name, kind(name, code), code) for name, code in modules.items()])
    return [(name, item.message) for name, items in found.items() for item in items]


@pytest.mark.parametrize("lang", LANGS)
def test_olevba_finds_the_sources_unchanged(addin, windows, lang):
    found, sources = extracted(addin(lang)), vba.modules(windows, lang)
    assert set(found) == {*sources, "Sheet1.cls"}
    for name, source in sources.items():
        assert re.sub(r"(?m)^Attribute .*\n", "", found[name]) == source
        assert source.isascii() and "{{" not in source


def test_the_package_is_whole(addin):
    with zipfile.ZipFile(addin()) as archive:
        names = archive.namelist()
        parts = {name: etree.fromstring(archive.read(name)) for name in names if not name.endswith(".bin")}
    assert len(names) == len(set(names))
    for name, folder in (("_rels/.rels", ""), ("xl/_rels/workbook.xml.rels", "xl/")):
        assert {folder + relation.get("Target") for relation in parts[name]} <= set(names)
    types = {item.get("PartName"): item.get("ContentType") for item in parts["[Content_Types].xml"]}
    assert types["/xl/workbook.xml"] == "application/vnd.ms-excel.addin.macroEnabled.main+xml"
    (relation,) = (item for item in parts["_rels/.rels"] if item.get("Target") == RIBBON_PART)
    assert relation.get("Type") == "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
    assert parts["docProps/core.xml"].findtext("{*}creator") == "EQRES-XL"


def test_building_twice_gives_the_same_bytes(addin, windows):
    assert addin_bytes(windows, "en") == addin().read_bytes()


@pytest.mark.parametrize("lang", LANGS)
def test_the_ribbon_is_valid(addin, lang):
    root = ribbon(addin(lang))
    assert etree.QName(root).namespace == "http://schemas.microsoft.com/office/2009/07/customui"
    for element in root.iter():
        attributes, children = SCHEMA[etree.QName(element).localname]
        assert set(element.attrib) <= attributes
        assert {etree.QName(child).localname for child in element} <= children
        assert bool(len(element)) == bool(children)
        assert all(0 < len(value) <= 1024 for value in element.attrib.values())
    assert not root.findall(".//{*}menu/{*}button[@size]")
    ids = root.xpath("//@id")
    assert len(ids) == len(set(ids)) and all(re.fullmatch(r"[a-z]\w*", name, re.ASCII) for name in ids)
    labels = root.xpath("//*[@imageMso]/@label")
    assert all(re.search("[ぁ-龥]", label) if lang == "ja" else label.isascii() for label in labels)


def test_every_job_and_kind_of_workbook_has_a_button_with_a_callback(addin):
    buttons = ribbon(addin()).findall(".//{*}button")
    keys = [button.get("tag").split("|")[0] for button in buttons]
    assert keys == list(all_buttons())
    assert {f"run-{name}" for name in all_jobs()} | {f"new-{kind}" for kind in kinds()} <= set(keys)
    code = "".join(extracted(addin()).values())
    assert all(f"Public Sub {b.get('onAction')}(control As IRibbonControl)" in code for b in buttons)


@pytest.mark.parametrize(("platform", "lang"), [("windows 64", "ja"), ("windows 32", "en"), ("macos", "ja")])
@pytest.mark.slow
def test_two_checkers_accept_the_vba(addin, platform, lang):
    modules = vba_modules(addin(lang), **PLATFORMS[platform])
    on_a_mac = "Public Function AppleScriptTask(a, b, c) As String\nAppleScriptTask = a & b & c\nEnd Function"
    provided = {"MacOnly": f"Option Explicit\n{on_a_mac}"} if platform == "macos" else {}
    assert diagnostics(modules | provided) == []
    for name, code in modules.items():
        parsed = parse_module(code.replace("WithEvents ", ""), name=name)  # a word that this parser lacks
        assert len(parsed.procedures) == len(re.findall(r"(?m)^End (?:Sub|Function)", code))
        assert max(map(len, code.splitlines())) <= 1023
        assert not re.search(r"(?:.* _\r?\n){25}", code)


@pytest.mark.slow
def test_the_checker_would_notice_a_slip(addin):
    modules = vba_modules(addin())
    modules["EqresBridge"] = modules["EqresBridge"].replace("request(0) =", "reqest(0) =")
    assert any("reqest" in message for _, message in diagnostics(modules))


def test_the_licence_of_xlwings_stays_with_its_vba(addin):
    code = extracted(addin())["XlwingsLink.cls"]
    assert "Zoomer Analytics" in code and "POSSIBILITY OF SUCH DAMAGE" in code
    assert f'Lib "xlwings64-{metadata.version("xlwings")}.dll"' in code


def test_the_vba_keeps_clear_of_what_can_lose_results_or_freeze_excel(addin):
    """Each of these rests on behaviour that no stand-in shows, or makes a scanner see a keylogger."""
    risky = (
        "CommandBars Interactive DoEvents OnTime IsAddin Cursor SendKeys GetAsyncKeyState GetForegroundWindow"
    )
    code = re.sub(r"(?m)^\s*'.*", "", "".join(extracted(addin()).values()))
    assert [word for word in risky.split() if word in code] == []


def test_the_promised_functions_exist():
    assert set(EVERYDAY_NAMES) <= set(all_functions())
    assert {f"EQRES_{name}" for name in PROMISED.split()} <= set(all_functions())


@pytest.mark.parametrize("function", all_functions().values(), ids=all_functions())
def test_a_declaration_fits_excel(function):
    assert re.fullmatch(r"EQRES_[A-Z0-9_]+", function.name)
    assert all(0 < len(text) <= MAX_HELP for text in function.help)
    keys = vba.parameter_names(function)
    assert len(set(keys)) == len(function.arguments) <= 60  # the most that a VBA procedure takes
    assert len(function.name) + len(",".join(keys)) <= 255  # or the Function Wizard drops the last ones


@pytest.mark.parametrize("lang", LANGS)
@pytest.mark.slow
def test_the_function_wizard_gets_its_help_once_a_workbook_is_open(start_excel, lang):
    excel = start_excel(lang)
    excel.raise_event("Workbook_Open")
    assert not excel.outside.wizard
    excel.raise_event("watchedExcel_WorkbookActivate", excel.add_workbook())
    for function in all_functions().values():
        description, category, arguments = excel.outside.wizard[f"'EQRES-XL.xlam'!{function.name}"]
        assert description.startswith(function.help(lang)[:150]) and len(description) <= MAX_HELP
        assert (category == "EQRES-XL") == (function.name in EVERYDAY_NAMES)
        assert category == "EQRES-XL" or re.findall(r"EQRES_[A-Z_]+", description)[-1] in EVERYDAY_NAMES
        for argument, text in zip(function.arguments, arguments, strict=True):
            assert text.startswith(argument.field.label(lang)) and len(text) <= MAX_HELP


def test_any_text_survives_as_a_vba_literal(start_excel):
    excel = start_excel()

    @given(st.text(max_size=300) | st.text("^\"' _\n&{}地𠮷", max_size=300))
    def check(text):
        excel.add_module(f"Function Given()\nGiven = {vba.literal(text)}\nEnd Function", name="Sample")
        assert excel.run("Given").encode("utf-16", "surrogatepass") == text.encode("utf-16")

    check()
