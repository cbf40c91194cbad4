"""Reports out: console text, JSON, CSV, workbooks and pictures."""
