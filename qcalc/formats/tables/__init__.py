"""The typed table, from delimited text and workbooks alike: its cells, header, rows and columns."""
