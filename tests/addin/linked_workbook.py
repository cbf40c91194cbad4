"""An invented workbook that calls the add-in in each way that a file can record, and links to another."""

import io
import zipfile

import openpyxl

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHEET = f"""<worksheet xmlns="{MAIN}"><sheetData>
<row r="1"><c r="A1"><v>475</v></c>
<c r="B1"><f t="shared" ref="B1:B2" si="0">[1]!EQRES_PGV(A1,200)</f><v>30.99</v></c>
<c r="C1"><f>B1*2</f><v>61.98</v></c><c r="D1" s="0"/>
<c r="E1" t="str"><f t="array" ref="E1:F2">[1]!EQRES_ASSESS(A1:A2)</f><v>ID</v></c>
<c r="F1" t="str"><f ca="1"/><v>PML &amp; 率</v></c>
<c r="H1"><f t="shared" ref="H1:H2" si="1">A1+1</f><v>476</v></c></row>
<row r="2"><c r="A2"><v>950</v></c><c r="B2"><f t="shared" si="0"/><v>38.5</v></c>
<c r="C2"><f>SUM($E$2:$F$2,_xlfn.ANCHORARRAY(E1))</f><v>14</v></c>
<c r="E2"><v>3</v></c><c r="F2"><v>4</v></c><c r="H2"><f t="shared" si="1"/><v>951</v></c></row>
<row r="3"><c r="A3"><f>doubled+1</f><v>62.98</v></c>
<c r="B3" t="e"><f>'C:\\XLSTART\\EQRES-XL.xlam'!EQRES_PGV(-1,200)</f><v>#NUM!</v></c>
<c r="C3" t="str"><f>[2]Rates!A1&amp;" [2] EQRES_PML("</f><v>5 [2] EQRES_PML(</v></c></row>
<row r="4"><c r="A4"><f>ROUND(_xludf.EQRES_INTENSITY(B1),1)</f><v>5.3</v></c>
<c r="B4" t="str"><f>[1]!EQRES_WHY(B3)</f><v>=1+1</v></c></row>
</sheetData><conditionalFormatting sqref="A1"><cfRule type="expression" priority="1">
<formula>A1&gt;0</formula></cfRule></conditionalFormatting></worksheet>"""
NAMES = (
    '<externalReferences><externalReference r:id="link1"/><externalReference r:id="link2"/>'
    '</externalReferences><definedNames><definedName name="doubled">design*2</definedName>'
    '<definedName name="design">[1]!EQRES_PGV(475,200)</definedName>'
    '<definedName name="rate">[2]Rates!$A$1</definedName></definedNames>'
)
LINKS = {
    "file:///C:\\Users\\a%20b\\XLSTART\\EQRES-XL.xlam": (
        '<definedNames><definedName name="EQRES_PGV"/></definedNames>'
    ),
    "rates.xlsx": '<sheetNames><sheetName val="Rates"/></sheetNames><sheetDataSet><sheetData sheetId="0">'
    '<row r="1"><cell r="A1"><v>5</v></cell></row></sheetData></sheetDataSet>',
}


def linked_workbook(change=("", "")):
    """`change` is a replacement to make in the sheet's XML."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "評価 1"
    book.create_sheet("Memo").sheet_state = "hidden"
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def add(name, kind, key, xml):
        parts[f"xl/{name}"] = xml
        content = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
        insert(
            "[Content_Types].xml", "</Types>", f'<Override PartName="/xl/{name}" ContentType="{content}"/>'
        )
        relation = f'<Relationship Id="{key}" Type="{RELATIONS}/{kind}" Target="{name}"/>'
        insert("xl/_rels/workbook.xml.rels", "</Relationships>", relation)

    def insert(part, before, xml):
        parts[part] = parts[part].replace(before, xml + before)

    parts["xl/worksheets/sheet1.xml"] = SHEET.replace(*change)
    workbook = parts["xl/workbook.xml"].replace("<definedNames/>", "").replace("<definedNames />", "")
    parts["xl/workbook.xml"] = workbook.replace("<workbook ", f'<workbook xmlns:r="{RELATIONS}" ')
    insert("xl/workbook.xml", "<calcPr", NAMES)
    add("calcChain.xml", "calcChain", "chain", f'<calcChain xmlns="{MAIN}"><c r="B1" i="1"/></calcChain>')
    for number, (target, content) in enumerate(LINKS.items(), 1):
        linked = f'<externalBook xmlns:r="{RELATIONS}" r:id="rId1">{content}</externalBook>'
        xml = f'<externalLink xmlns="{MAIN}">{linked}</externalLink>'
        add(f"externalLinks/externalLink{number}.xml", "externalLink", f"link{number}", xml)
        parts[f"xl/externalLinks/_rels/externalLink{number}.xml.rels"] = (
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f'<Relationship Id="rId1" Type="{RELATIONS}/externalLinkPath" Target="{target}" '
            'TargetMode="External"/></Relationships>'
        )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return file.getvalue()
