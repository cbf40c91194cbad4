"""Building, installing and diagnosing the add-in.

Nothing here imports xlwings: on Windows, that ends every Excel without a workbook when Python exits.
"""
