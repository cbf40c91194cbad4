"""A client's report as a Word file or a PDF.

`voice` words it for a client, `layout` sets it in one language, and `word` and `pdf` write what `layout` set.
"""
