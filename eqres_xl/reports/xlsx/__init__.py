"""Workbooks: the styles, charts and input cells that all share, the results workbook and the templates."""
