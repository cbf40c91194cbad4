"""The members of Excel that the add-in uses and pyOpenVBA's Excel lacks, as Microsoft documents them."""

import re
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

from pyopenvba.apps.excel import _model, _plain
from pyopenvba.apps.excel._engine_book import scalar
from pyopenvba.apps.excel._model import Area
from pyopenvba.formula._calc import evaluator, values
from pyopenvba.interpreter import EMPTY, MISSING, VBAArray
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
    add(_model.Sheets, "Copy", _copy_sheets, "Before", "After")
    _let_formulas_call_vba(monkeypatch)
    lookup = _model.Sheets.vba_lookup
    monkeypatch.setattr(
        _model.Sheets,
        "vba_lookup",
        lambda sheets, index, items: (
            _group(sheets, index) if isinstance(index, VBAArray) else lookup(sheets, index, items)
        ),
    )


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
