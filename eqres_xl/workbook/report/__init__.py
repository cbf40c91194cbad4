"""The workbook's own report: two pages of live formulas."""
