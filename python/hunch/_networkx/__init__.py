"""The NetworkX backend: nx.pagerank(G, backend="hunch"), with NetworkX's meaning and return types."""

import functools
import inspect
import re
import threading
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import networkx as nx
from _hunch_networkx import FUNCTIONS

from .. import _core
from .._errors import InputError, UsageError
from . import centrality, components, costs, extents, groups, paths, ranking, spectral, trees, triangles
from .converted import Converted, reads_as_networkx

# Before 3.6, sampled betweenness has another scale, and some searches return other types.
_VERSION = tuple(map(int, re.findall(r"\d+", nx.__version__)[:2]))
_WRONG_VERSION = None if (3, 6) <= _VERSION < (4, 0) else f"Hunch matches NetworkX 3.6 and later, not {nx.__version__}"
_PLAIN_TYPES = frozenset({nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph})
# The call that should_run has just taken, whose caller therefore named no backend.
_pending = threading.local()


class _Function:
    """One of ours, beside the parameters that the installed NetworkX gives it."""

    def __init__(self, name: str) -> None:
        modules = (centrality, components, extents, groups, paths, ranking, spectral, trees, triangles)
        self.name = name
        self.run: Callable[..., Any] = next(getattr(module, name) for module in modules if hasattr(module, name))
        self.known = frozenset(inspect.signature(self.run).parameters)
        theirs = inspect.signature(getattr(nx.community if name in costs.NAMED_ONLY else nx, name)).parameters
        self.positionals = [key for key, given in theirs.items() if given.kind is given.POSITIONAL_OR_KEYWORD]
        self.defaults = {key: given.default for key, given in theirs.items() if given.default is not given.empty}
        self.known_positionals = next(
            (place for place, key in enumerate(self.positionals) if key not in self.known), len(self.positionals)
        )

    def bind(self, args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
        return {**self.defaults, **dict(zip(self.positionals, args, strict=False)), **kwargs}

    def unknown(self, given: Mapping[str, Any]) -> str | None:
        """Why it must decline: a keyword that we do not know, with another value than its default."""
        for key in given.keys() - self.known:
            value, default = given[key], self.defaults.get(key, inspect.Parameter.empty)
            if not (value is default or (type(value) is type(default) and value == default)):
                return f"Hunch does not know the argument {key!r}"
        return None


_FUNCTIONS = {name: _Function(name) for name in FUNCTIONS}
# Those that _unsuited looks at.
_EXTREMES = frozenset({"diameter", "radius", "center", "periphery"})
_CHECKED = _EXTREMES | {"pagerank", "transitivity", "eccentricity"}


def _unsuited(name: str, given: Mapping[str, Any]) -> str | None:
    if name == "pagerank" and not 0 <= given["alpha"] < 1:
        return "alpha must be 0 or more, and below 1"
    if name == "transitivity" and given["G"].is_directed():
        return "on a directed graph, Hunch has another definition"
    if name in _EXTREMES and given["e"] is not None:
        return "the eccentricities are given"
    if name == "eccentricity" and given["sp"] is not None:
        return "the distances are given"
    return None


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or why not. Weights that we cannot take show only as they are read, and raise NotImplementedError."""
    if _WRONG_VERSION:
        return _WRONG_VERSION
    given = _FUNCTIONS[name].bind(args, kwargs)
    if not reads_as_networkx(type(given["G"])):
        return "this class has its own way to list neighbours"
    return _FUNCTIONS[name].unknown(given) or _unsuited(name, given) or True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Only asked where the caller named no backend."""
    if "error" in kwargs:
        return True
    least_nodes, rule = costs.RULES[name]
    if name in costs.NAMED_ONLY:
        return "a seed gives other communities than in NetworkX"
    if rule is None:
        return "NetworkX passes this on to a function that is weighed by itself"
    graph = args[0] if args else kwargs["G"]
    # To count the nodes of a view takes a pass over them.
    if type(graph._adj) is dict and len(graph._adj) < least_nodes:
        return "the graph is small"
    try:
        pays = rule(*args, **kwargs)
    except TypeError:
        return "the arguments are for NetworkX to judge"
    _pending.call = (name, id(graph)) if pays else None
    return pays or "NetworkX would be about as fast"


def convert_from_nx(graph: Any, **what_to_keep: object) -> Converted:
    """Nothing is read yet: each function takes what it needs."""
    return Converted(graph)


def convert_to_nx(value: Any, *, name: str | None = None) -> Any:
    return value.original if isinstance(value, Converted) else value


def _entry(function: _Function) -> Callable[..., Any]:
    @functools.wraps(function.run)
    def call(*args: Any, **kwargs: Any) -> Any:
        given = function.bind(args, kwargs)
        original = convert_to_nx(given["G"])
        graph = given["G"] = Converted(original, vars(_pending).pop("call", None) == (function.name, id(original)))
        graph.leave_networkx_cache()
        if reason := function.unknown(given):
            raise NotImplementedError(reason)
        try:
            return function.run(**{key: given[key] for key in given.keys() & function.known})
        except (InputError, UsageError) as error:
            # What Hunch refuses is left to NetworkX, which gives some of it a meaning.
            if isinstance(error, UsageError) and given.get("error") is not None:
                raise
            raise NotImplementedError(str(error)) from error

    return call


class _Gate(NamedTuple):
    """What the quick answers need to know of a function. A place among the arguments is 0 where there is none."""

    keywords: frozenset[str]
    known_positionals: int
    least_nodes: int
    """Negative if the call is always left to NetworkX."""
    least_work: int
    """Not 0 for a search from the second argument."""
    cutoff_place: int
    weight_place: int


def _gate(function: _Function) -> _Gate:
    least_nodes, rule = costs.RULES[function.name]
    places = {key: place for place, key in enumerate(function.positionals)}
    return _Gate(
        function.known,
        0 if function.name in _CHECKED else function.known_positionals,
        -1 if rule is None else least_nodes,
        costs.LEAST_WORK if rule in costs.FORWARD_SEARCHES else 0,
        places.get("cutoff", 0),
        places.get("weight", 0),
    )


_GATES = {} if _WRONG_VERSION else {name: _gate(function) for name, function in _FUNCTIONS.items()}
_quick_can_run, _quick_should_run = _core.gates(_GATES, _PLAIN_TYPES, can_run, should_run)
backend = SimpleNamespace(
    can_run=_quick_can_run,
    should_run=_quick_should_run,
    convert_from_nx=convert_from_nx,
    convert_to_nx=convert_to_nx,
    **{name: _entry(function) for name, function in _FUNCTIONS.items()},
)
