"""The NetworkX backend: nx.pagerank(G, backend="hunch"), with NetworkX's meaning and return types."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from _hunch_networkx import FUNCTIONS

from .._errors import InputError
from . import centrality, components, paths, ranking, trees, triangles
from .converted import Converted

_DEFINED = {
    name: getattr(module, name)
    for module in (centrality, components, paths, ranking, trees, triangles)
    for name in FUNCTIONS
    if hasattr(module, name)
}
_SIGNATURES = {name: inspect.signature(function) for name, function in _DEFINED.items()}


def _arguments(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
    bound = _SIGNATURES[name].bind(*args, **kwargs)
    bound.apply_defaults()
    return bound.arguments


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or why not. Weights that we cannot take show only as they are read, and raise NotImplementedError."""
    given = _arguments(name, args, kwargs)
    if name == "pagerank" and not 0 <= given["alpha"] < 1:
        return "alpha must be 0 or more, and below 1"
    if name in ("clustering", "average_clustering", "transitivity"):
        if given.get("weight") is not None:
            return "Hunch has no weighted clustering"
        if given["G"].is_directed():
            return "on a directed graph, Hunch has another definition"
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Only asked where the caller named no backend."""
    given = _arguments(name, args, kwargs)
    if given.get("nodes") is not None and given["nodes"] in given["G"]:
        return "NetworkX looks at only that node's neighbours"
    if given.get("source") is not None and given.get("target") is not None:
        return "NetworkX stops at the target, and converts nothing"
    return True


def convert_from_nx(graph: Any, **what_to_keep: object) -> Converted:
    return Converted(graph)


def convert_to_nx(value: Any, *, name: str | None = None) -> Any:
    return value.original if isinstance(value, Converted) else value


def _declining(function: Callable[..., Any]) -> Callable[..., Any]:
    """Data that Hunch refuses is left to NetworkX, which gives some of it a meaning."""

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        try:
            return function(*args, **kwargs)
        except InputError as error:
            raise NotImplementedError(str(error)) from error

    return call


backend = SimpleNamespace(
    can_run=can_run,
    should_run=should_run,
    convert_from_nx=convert_from_nx,
    convert_to_nx=convert_to_nx,
    **{name: _declining(_DEFINED[name]) for name in FUNCTIONS},
)
