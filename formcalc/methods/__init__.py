"""One file a form. Each holds a `METHOD`, and is named for its id; `parts/` holds what forms share."""

from functools import cache
from importlib import import_module
from pathlib import Path

from formcalc.engine.method import Method
from formcalc.errors import FormcalcError, suggestion


@cache
def form_ids() -> tuple[str, ...]:
    stems = (path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))
    return tuple(sorted(stem.replace("_", "-") for stem in stems))


@cache
def find_method(form: str) -> Method:
    if form not in form_ids():
        hint = suggestion(form, form_ids()) or "; `formcalc forms` lists them"
        raise FormcalcError(f"unknown form {form[:60]!r}{hint}", "form")
    method: Method = import_module(f"{__name__}.{form.replace('-', '_')}").METHOD
    return method


def all_methods() -> list[Method]:
    return [find_method(form) for form in form_ids()]
