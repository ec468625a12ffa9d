"""Cells, the graph, arithmetic and rounding. Nothing here knows any form by name."""
