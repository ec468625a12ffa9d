"""Rows of text from and to CSV, TSV and workbooks, however they were saved."""
