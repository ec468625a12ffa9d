"""How a sheet that is being written names a form of its user's own."""

from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, TypeVar

from formcalc.catalog import form_id
from formcalc.catalog.shipped import shipped_ids
from formcalc.compute.fill import Filled
from formcalc.core.own_name import OwnName
from formcalc.core.sheet import Sheet

Item = TypeVar("Item")


def referred_from(stream: BinaryIO, item: Item) -> Item:
    """The sheet with its form's path taken from the file that is written, so that the two can be moved together.

    Where standard output ends up is not known, so there the path stays absolute.
    """
    if isinstance(item, Filled) and item.sheet.form not in shipped_ids():
        return replace(item, sheet=referred_from(stream, item.sheet))
    if not isinstance(item, Sheet) or item.form in shipped_ids():
        return item
    name, file = form_id(item.form), getattr(stream, "name", None)
    if not isinstance(name, OwnName):
        return item
    is_file = isinstance(file, str) and Path(file).is_file()
    return replace(item, form=name.seen_from(str(Path(str(file)).parent)) if is_file else name)
