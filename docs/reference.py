"""Prints docs/forms.md from the live declarations: python docs/reference.py > docs/forms.md"""

import re
import sys

from formcalc.cli.forms import cell_records
from formcalc.engine.method import Method
from formcalc.methods import all_methods

INTRODUCTION = """\
# The forms and their cells

This page is made from the declarations by `python docs/reference.py > docs/forms.md`. `formcalc forms FORM` prints
the same list for any options. Cells come in the order of computation, with the places of the printed form. In a
pair, each id has `left.` or `right.` before it. Of repeated rows and passes, only the first with each cell is shown.
Angles are in seconds inside a rule; [conventions](conventions.md) has the other symbols."""


def table(headers: list[str], rows: list[list[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *([text.replace("|", "\\|") for text in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def section(method: Method) -> str:
    reach = f" Reach: {method.reach_km} km." if method.reach_km else ""
    blocks = [
        f"## {method.id}",
        f"{method.title}. Source: {method.source}. By default on `{method.ellipsoid}`, with azimuths from "
        f"{method.azimuth_from}, {method.longitude_positive} longitudes positive and {method.places} places.{reach}",
    ]
    if method.options:
        rows = [[f"`{option.name}`", str(option.default).lower(), option.help] for option in method.options]
        blocks.append(table(["Option", "Default", "Meaning"], rows))
    cells: dict[str, dict[str, str]] = {}
    for cell in cell_records(method, {}):
        cells.setdefault(re.sub(r"\d+\.", ".", cell["id"]), cell)
    rows = [[f"`{c['id']}`", c["label"], c["notation"], c["places"], c["rule"], c["equation"]] for c in cells.values()]
    return "\n\n".join([*blocks, table(["Cell", "Label", "Notation", "Places", "Rule", "Eq."], rows)])


if __name__ == "__main__":
    contents = ", ".join(f"[{method.id}](#{method.id})" for method in all_methods())
    page = "\n\n".join([INTRODUCTION, contents, *map(section, all_methods())])
    sys.stdout.buffer.write(f"{page}\n".encode())
