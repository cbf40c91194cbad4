"""The members of Excel that the add-in uses and pyOpenVBA's Excel lacks, as Microsoft documents them."""

import re
import zipfile
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from xml.etree import ElementTree

from pyopenvba.apps.excel import _model, _plain
from pyopenvba.apps.excel._engine_book import scalar
from pyopenvba.apps.excel._model import Area
from pyopenvba.formula._calc import evaluator, values
from pyopenvba.interpreter import EMPTY, MISSING, VBAArray, VBAObject, member
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import error


def complete_object_model(monkeypatch):
    def add(owner, name, getter, *parameters, setter=None):
        spec = MemberSpec(name, "method" if parameters else "property", getter, setter, parameters=parameters)
        monkeypatch.setitem(owner._vba_members, name.lower(), spec)

    def add_setting(owner, name, attribute):
        add(owner, name, attrgetter(attribute), setter=lambda item, value: setattr(item, attribute, value))

    application = _model.Application
    add(application, "Hwnd", lambda app: 1)
    add(application, "Caller", lambda app: app.user.formula_cell)
    add_setting(application, "EnableCancelKey", "cancel_key")
    add(application, "GetSaveAsFilename", lambda app, *given: app.user.choose_file(*given), "Name", "Filter")
    options = ("Macro", "Description", "Category", "ArgumentDescriptions")
    add(application, "MacroOptions", lambda app, *given: app.user.describe(*given), *options)
    add(_model.Workbooks, "Add", _from_template, "Template")
    add(_model.Workbook, "SaveCopyAs", _save_copy, "Filename")
    add(_model.Range, "Copy", _copy_all_cells, "Destination")
    add(_model.Range, "FormatConditions", _Rules)
    add(_model.Sheets, "Copy", _copy_sheets, "Before", "After")
    _let_formulas_call_vba(monkeypatch)
    _add_automation(add, add_setting)
    lookup = _model.Sheets.vba_lookup
    monkeypatch.setattr(
        _model.Sheets,
        "vba_lookup",
        lambda sheets, index, items: (
            _group(sheets, index) if isinstance(index, VBAArray) else lookup(sheets, index, items)
        ),
    )


class _Rules(VBAObject):
    """A sheet's conditional formats, and each of them. A test sets `striking_rules` on the sheet."""

    vba_type_name = "FormatCondition"

    def __init__(self, cells):
        self.count = getattr(cells.sheet, "striking_rules", 0)

    def vba_iterate(self):
        return iter([self] * self.count)

    @member
    def Font(self):
        return self

    @member
    def Strikethrough(self):
        return True


def _add_automation(add, add_setting):
    """What `eqres addin test` uses besides. Pages are counted by our own PDF writer."""
    application, sheet = _model.Application, _model.Worksheet
    add(application, "OperatingSystem", lambda app: "a stand-in")
    add_setting(application, "UserControl", "user_control")
    add(application, "Quit", lambda app, _: app.on_quit() or EMPTY, "Unused")
    add(application, "CalculateFull", _calculate_full, "Unused")
    add(application, "Run", _run, "Macro", "Arg1", "Arg2")
    add(_model.Workbooks, "Open", _open, "Filename", "UpdateLinks", "ReadOnly")
    add(_model.Workbook, "SaveAs", lambda book, path, _: book.SaveAs(path), "Filename", "FileFormat")
    add(_model.Workbook, "LinkSources", _links, "Type")
    add(sheet, "PageSetup", _PageSetup)
    add(sheet, "Shapes", _Shapes)


def _open(workbooks, path, update_links, read_only):
    if path.endswith(".xlam"):
        assert read_only is True
        workbooks.application.runs_functions = not workbooks.application.user.blocks_macros
        return EMPTY
    if path.endswith(".xlsx"):  # pyOpenVBA reads XML that Excel would have to repair
        with zipfile.ZipFile(path) as archive:
            ElementTree.fromstring(archive.read("xl/worksheets/sheet1.xml"))
    book = workbooks.Open(path)
    if any(entry.name == "out_pml" for entry in book.names_.entries):
        _keep_stored_values(book)
    return book


def _keep_stored_values(book):
    """pyOpenVBA takes many minutes over a building workbook's formulas. Other tests calculate them."""
    for sheet in book.sheets_:
        for cell in sheet.cells_.values():
            cell.formula, cell.stale = "", False


def _run(application, macro, *arguments):
    addin, _, name = macro.partition("!")
    if not application.runs_functions or addin != f"'{application._this_workbook.name}'":
        raise error(1004, "Cannot run the macro")
    return application.interpreter.run(name, [given for given in arguments if given is not MISSING])


def _calculate_full(application, _):
    for book in application.workbooks_.books:
        for sheet in book.sheets_:
            for cell in sheet.cells_.values():
                cell.stale = bool(cell.formula)
    return application.Calculate()


def _links(book, kind):
    if book.package is not None and "<externalReference " in book.package.read("xl/workbook.xml").decode():
        return VBAArray([(1, 1)], items=["a link"])
    return EMPTY


class _PageSetup(VBAObject):
    def __init__(self, sheet):
        self.sheet = sheet
        self.path = Path(sheet.book.path) / sheet.book.name

    @member
    def Pages(self):
        return self

    @member
    def Count(self):
        if b"useFirstPageNumber" not in self.sheet.book.package.read(self.sheet.part_name):
            return 1
        pages = self.sheet.book.package.read(self.sheet.part_name).count(b"<brk ") + 1
        return pages + self.sheet.book.application.user.extra_pages

    @member
    def PrintArea(self):
        index = self.sheet.book.sheets_.index(self.sheet)
        xml = self.sheet.book.package.read("xl/workbook.xml").decode()
        found = re.search(rf'Print_Area" localSheetId="{index}"[^<]*!([^<!]*)<', xml)
        return found[1] if found else ""


class _Shapes(VBAObject):
    """One chart stands for all of a sheet's drawings."""

    def __init__(self, sheet):
        self.sheet = sheet

    def vba_iterate(self):
        if hasattr(self.sheet, "drawings"):
            return iter([self] * self.sheet.drawings)
        return iter([self] * (b"<drawing " in self.sheet.book.package.read(self.sheet.part_name)))

    @member
    def Type(self):
        return 3


def _let_formulas_call_vba(monkeypatch):
    """pyOpenVBA's own calculator gives #NAME? for every function of an add-in."""
    built_in = evaluator.Context._call

    def argument(context, book, node):
        if isinstance(node, evaluator.Missing):
            return MISSING
        value = context.evaluate(node)
        if isinstance(value, values.Reference):
            area = value.area
            cells = Area(area.top, area.left, area.bottom, area.right, area.sheet)
            return _model.Range(book.sheet_named(area.sheet), [cells])
        return value

    def call(context, node):
        book = context.book.calculator.book
        application = book.application
        if not (node.function.startswith("EQRES_") and getattr(application, "runs_functions", False)):
            return built_in(context, node)
        arguments = [argument(context, book, each) for each in node.args]
        cell = Area(context.row, context.column, context.row, context.column, context.sheet)
        application.user.formula_cell = _model.Range(book.sheet_named(context.sheet), [cell])
        result = _plain(application.interpreter.run(node.function, arguments))
        if not isinstance(result, list):
            return scalar(result)
        rows = result if isinstance(result[0], list) else [result]
        return values.Array([[scalar(item) for item in row] for row in rows])

    monkeypatch.setattr(evaluator.Context, "_call", call)


def _from_template(workbooks, template):
    if template is MISSING:
        return workbooks.Add()
    book = workbooks.Open(template)
    book.name, book.path = f"{Path(template).stem}{len(workbooks.books)}", ""
    return book


def _save_copy(book, path):
    from pyopenvba.apps.excel._io import save_workbook

    save_workbook(book, Path(path))
    return EMPTY


def _group(sheets, names):
    group = _model.Sheets(sheets.book)
    group.members = [sheets.book.sheet_named(name) for name in names.elements()]
    return group


def page_setup(xml):
    return re.findall(rb"<(?:pageSetup|pageMargins|brk) [^>]*>|<oddFooter>.*?</oddFooter>", xml)


def _copy_sheets(group, before, after):
    """Cells and number formats are copied. Of charts and pictures, only whether there were any is kept."""
    assert before is MISSING and after is after.book.sheets_[-1]
    if after.book.ProtectStructure() or after.book.application.user.refuses_sheets:
        raise error(1004, "Copy method of Sheets class failed")
    for sheet in group.members:
        assert sheet.vba_get("Visible") == -1
        assert sheet.name.lower() not in [other.name.lower() for other in after.book.sheets_]
        copy = after.book.add_sheet(sheet.name)
        _copy_cells(sheet, copy)
        copy.drawings = b"<drawing " in sheet.book.package.read(sheet.part_name)
        copy.page_setup = page_setup(sheet.book.package.read(sheet.part_name))
        copy.drawn = after.book.application.vba_get("ScreenUpdating")
        copy.copied_with = [member.name for member in group.members]
        copy.links = [link.vba_get("SubAddress") for link in sheet.vba_get("Hyperlinks").vba_iterate()]
    # Excel also brings along the names that belong to the whole workbook.
    after.book.names_.entries += [entry for entry in group.book.names_.entries if "!" not in entry.name]
    after.book.application.activate_book(after.book)
    return EMPTY


def _copy_all_cells(cells, destination):
    assert cells.first.rows == 1_048_576 and (destination.Row(), destination.Column()) == (1, 1)
    _copy_cells(cells.sheet, destination.sheet)
    return EMPTY


def _copy_cells(source, target):
    for (row, column), cell in source.cells_.items():
        if not cell.is_blank():
            target.cells_[row, column] = replace(cell, style=target.inherited_style(row, column))
            target.set_number_format(row, column, cell.number_format)
            target.cell_changed(row, column)
