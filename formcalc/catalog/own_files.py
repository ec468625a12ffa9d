"""Users' form files: where they are looked for, and what they are called."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from formcalc import limits
from formcalc.catalog.shipped import shipped_ids
from formcalc.core.own_name import SUFFIX, OwnName
from formcalc.errors import FormcalcError, located, suggestion

VARIABLE = "FORMCALC_FORMS"
_LONGEST_ID = 40  # a page's imprint has room for this, and a digest
_BYTES_A_CHARACTER = 4


def folders() -> list[Path]:
    return [Path(folder).expanduser() for folder in os.environ.get(VARIABLE, "").split(os.pathsep) if folder]


@contextmanager
def added_folders(added: Iterable[str]) -> Iterator[None]:
    """Look in these first. They go into the environment, so that worker processes look there too."""
    before = os.environ.get(VARIABLE)
    os.environ[VARIABLE] = os.pathsep.join([*map(os.path.abspath, added), before or ""])
    try:
        yield
    finally:
        if before is None:
            del os.environ[VARIABLE]
        else:
            os.environ[VARIABLE] = before


def listed() -> dict[str, Path]:
    """The files of the folders, by id. Of two with one name, that of the first folder is meant."""
    files: dict[str, Path] = {}
    for folder in folders():
        for path in files_in(folder):
            files.setdefault(id_of(path.name), path)
    return files


def is_path(name: str) -> bool:
    return name.lower().endswith(SUFFIX)


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  Path.is_file raises for a name that is too long


def id_of(file_name: str) -> str:
    """A file that is named like a shipped form, such as one that extends it, does not take that form's place."""
    id = "-".join(re.findall("[a-z0-9]+", file_name.lower().removesuffix(SUFFIX)))[:_LONGEST_ID].rstrip("-")
    return f"own-{id or 'form'}" if not id or id in shipped_ids() else id


def named_by_path(name: str, folder: Path) -> OwnName:
    """A file that is not where the sheet says may be in a folder of forms, as when a sheet has been sent on."""
    from formcalc.files.confinement import refuse_outside

    path = folder / os.path.expanduser(name.replace("\0", ""))  # noqa: PTH111  that raises for an unknown user
    if not any(is_file(other / path.name) for other in folders()) or is_file(path):
        refuse_outside(path, "form")
    for found in (path, *(other / path.name for other in folders())):
        if is_file(found):
            return _read(found, by_id=False)
    hint = suggestion(path.name, [other.name for other in files_in(path.parent)])
    raise FormcalcError(f"cannot find the form's file {str(path)[-200:]!r}{hint}", "form")


def named_in_folders(id: str) -> OwnName | None:
    path = listed().get(id)
    return _read(path, by_id=True) if path else None


def carried(name: str, definition: str) -> OwnName:
    """A form whose definition came inside a sheet, a case or a PDF."""
    return OwnName(id_of(name), _plain(definition))


def source_of(name: OwnName) -> str:
    """What messages call the definition."""
    if not name.path:
        return f"the definition of {name}"
    path = Path(name.path)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def files_in(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if is_path(path.name) and not path.name.startswith("."))
    except OSError:
        return []


def _read(path: Path, by_id: bool) -> OwnName:
    """The file is read every time, since its size and its time of change can both miss an edit."""
    from formcalc.files.ledger import note_named_by_sheet

    try:
        with path.open("rb") as stream:
            content = stream.read(_BYTES_A_CHARACTER * limits.FORM_CHARACTERS + 1)
        text = _decoded(content, str(path))
    except OSError as error:
        raise FormcalcError(f"cannot be read: {error.strerror or error}", source=str(path)) from None
    except FormcalcError as error:
        raise located(error, str(path)) from None
    note_named_by_sheet(path)
    id, whole_path = id_of(path.name), str(path.parent.resolve() / path.name)
    return OwnName(id, text, whole_path, id if by_id else whole_path)


@lru_cache(maxsize=64)
def _decoded(content: bytes, source: str) -> str:
    from formcalc.files.encoding import decoded

    with decoded(io.BytesIO(content), source) as text:
        return _plain(text.read())


def _plain(text: str) -> str:
    """The same for one definition, whatever its line ends have been through."""
    if len(text) > limits.FORM_CHARACTERS:
        raise FormcalcError(f"a form's definition is limited to {limits.FORM_CHARACTERS:,} characters")
    return re.sub("\r\n?", "\n", text).lstrip("\ufeff").rstrip() + "\n"
