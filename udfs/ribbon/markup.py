"""The ribbon's XML."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from eqres_xl.reports.xlsx.book import PRODUCT
from eqres_xl.spec.text import Lang

from .buttons import Button, Menu, groups

_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
_MAX_TEXT = 1_024  # Excel drops the whole tab if one attribute is longer


def ribbon_xml(lang: Lang) -> str:
    """Return the add-in's customUI part, which describes the tab."""
    root = Element("customUI", xmlns=_NAMESPACE)
    tabs = SubElement(SubElement(root, "ribbon"), "tabs")
    tab = SubElement(tabs, "tab", id="eqres_tab", label=PRODUCT)
    for group in groups():
        element = SubElement(tab, "group", id=f"eqres_group_{group.key}", label=group.label(lang))
        for control in group.controls:
            size = "large" if isinstance(control, Menu) or control.large else "normal"
            _add(element, control, lang).set("size", size)
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + tostring(root, encoding="unicode")


def _add(parent: Element, control: Button | Menu, lang: Lang) -> Element:
    label = control.label(lang).replace("&", "&&")
    tag = "menu" if isinstance(control, Menu) else "button"
    element = SubElement(
        parent,
        tag,
        id="eqres_" + control.key.replace("-", "_"),
        label=label,
        imageMso=control.icon,
        screentip=label,
        supertip=control.help(lang)[:_MAX_TEXT],
    )
    if isinstance(control, Menu):
        for button in control.buttons:
            _add(element, button, lang)
    else:
        element.attrib.update(onAction="EqresButton", tag=button_tag(control, lang))
    return element


def button_tag(button: Button, lang: Lang) -> str:
    """Return what vba/ButtonPress.cls must know of a button: its key, its needs and its Save As dialog."""
    if button.copies_book:
        needs = "2"
    elif button.reads_cells:
        needs = "1"
    else:
        needs = "0"
    parts = [button.key, needs]
    if button.saves:
        filters = (f"{label(lang)} (*.{extension}),*.{extension}" for label, extension in button.saves)
        parts += [button.file_name(lang), ",".join(filters)]
    return "|".join(parts)
