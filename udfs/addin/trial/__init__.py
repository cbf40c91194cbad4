"""`eqres addin test`: the add-in and our workbooks, tried in Excel itself."""
