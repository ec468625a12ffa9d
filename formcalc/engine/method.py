"""A method: everything that one form declares about itself."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from formcalc.engine.builder import Form
from formcalc.engine.collector import LARGE
from formcalc.engine.graph import Graph
from formcalc.engine.options import FORM_OPTIONS, WORKING_OPTIONS, Option
from formcalc.errors import FormcalcError, suggestion

if TYPE_CHECKING:
    from random import Random


@dataclass(frozen=True, eq=False)
class Variant:
    """A known other way to work a form, which an audit tries on a sheet that does not fit.

    It is the form with `options` set or, if there are none, what `build` declares when
    `form.variant` is this name.
    """

    name: str
    description: str  # completes "The sheet was worked ..."
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Method:
    id: str
    title: str
    source: str
    build: Callable[[Form], None]
    # What the graph depends on among the entries: a pair or one line, the rows, a concluded angle.
    shape: Callable[[Mapping[str, str]], Hashable] = lambda entries: None
    # Entries, blank or not, that give a blank form or a list of cells its usual shape.
    outline: Mapping[str, str] = field(default_factory=dict)
    ellipsoid: str = "clarke-1866"
    azimuth_from: str = "south"
    longitude_positive: str = "west"
    places: int = 7
    options: tuple[Option, ...] = ()
    variants: tuple[Variant, ...] = ()
    reach_km: int | None = None
    # The inputs of a realistic sheet in the form's own conventions, the same on any platform for one seed.
    sample: Callable[["Random"], dict[str, str]] | None = None
    # The inputs of sheets that implementations get wrong, by name.
    hard_cases: Callable[[], Mapping[str, dict[str, str]]] = dict

    @cached_property
    def all_options(self) -> dict[str, Option]:
        return {option.name: option for option in (*FORM_OPTIONS, *self.options, *WORKING_OPTIONS)}

    @cached_property
    def defaults(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("azimuth_from", "longitude_positive", "places")}
        return {name: option.default for name, option in self.all_options.items()} | own

    def settle(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Every option's value: the given ones checked, and the defaults for the rest."""
        options = dict(self.defaults)
        for name, value in given.items():
            if name not in options:
                hint = suggestion(name, [*options, "ellipsoid", "header", "entries", "rows"])
                raise FormcalcError(f"{self.id} has no such key or option{hint}", name)
            options[name] = self.all_options[name].read(value)
        return options

    def graph(self, options: Mapping[str, Any], entries: Mapping[str, str], variant: str | None = None) -> Graph:
        """The graph for settled options and these entries."""
        shaping = tuple((option.name, options[option.name]) for option in (*FORM_OPTIONS, *self.options))
        cached = _graph if len(entries) < LARGE else _large_graph
        return cached(self, shaping, self.shape(entries), variant)


def _build(method: Method, options: tuple[tuple[str, Any], ...], shape: Hashable, variant: str | None) -> Graph:
    graph = Graph(method.id, dict(options), shape)
    method.build(Form(graph, graph.options["places"] - method.places, variant))
    return graph


# A long traverse's graph takes many megabytes, so few of those are kept.
_graph = lru_cache(maxsize=64)(_build)
_large_graph = lru_cache(maxsize=2)(_build)
