"""Bytes, encodings, rows of text and atomic writing. Nothing here knows what a sheet is."""
