"""Tells what holds a graph, and reads the edges of those holders that need no module of their own."""

import importlib.util
import os
import sys
from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np

from . import _core, _frames
from ._edges import Edges, as_weights, from_array, from_columns, from_rows, weights_in
from ._errors import InputError, UsageError
from ._names import Names
from ._networkx_arcs import from_networkx
from ._options import FILE_ONLY, FILE_TYPES


def _is(data: object, module: str, kind: str) -> bool:
    # A library that was never imported cannot have made the data.
    return sys.modules.get(module) is not None and isinstance(data, getattr(sys.modules[module], kind))


def is_sparse(data: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(data))


def _is_edge_view(data: object) -> bool:
    return any(_is(data, "networkx.classes.reportviews", kind) for kind in ("OutEdgeView", "OutEdgeDataView"))


def _read_parquet(path: Any) -> Any:
    if importlib.util.find_spec("pyarrow") is None:
        raise InputError(f"{os.fsdecode(path)}: this is a Parquet file; install PyArrow to read it, or save it as CSV")
    import pyarrow.parquet

    try:
        return pyarrow.parquet.ParquetFile(os.fsdecode(path)).read()
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{os.fsdecode(path)}: the Parquet file cannot be read: {error}") from None


def _is_parquet(path: Any) -> bool:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as file:
        start = file.read(64)
    return start.startswith(b"PAR1\x15") or (start.startswith(b"PAR1") and b"\0" in start)


def opened(data: Any, options: Mapping[str, Any]) -> Any:
    """A table of Arrow's data, if that is what it holds; else the data itself."""
    if isinstance(data, FILE_TYPES):
        if options.get("format") is not None or not _is_parquet(data):
            return data
        data = _read_parquet(data)
    # pandas would need PyArrow for it, and its frames may hold any names.
    if _is(data, "pandas", "DataFrame") or _is(data, "pandas", "Series"):
        return data.to_frame() if data.ndim == 1 and data.index.nlevels > 1 else data
    table = _core.ArrowTable()
    if hasattr(type(data), "__arrow_c_stream__"):
        table.take_stream(data.__arrow_c_stream__())
    elif hasattr(type(data), "__arrow_c_array__"):
        table.take_batch(*data.__arrow_c_array__())
    else:
        return data
    return table if table.has_rows else data


def listed_vertices(given: Any) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise UsageError(f"the vertices are {given!r}, expected a list of names")
    to_list = getattr(given, "to_pylist", None) or getattr(given, "tolist", None)
    return list(to_list() if to_list else given)


def refuse_idle(data: object, options: Mapping[str, Any]) -> None:
    is_table = _is(data, "pandas", "DataFrame") or isinstance(data, _core.ArrowTable)
    idle = set(FILE_ONLY - {"columns"} if is_table else FILE_ONLY)
    is_graph = _is(data, "networkx", "Graph") or _is(data, "igraph", "Graph")
    is_fixed = is_sparse(data) or not (is_table or is_graph or isinstance(data, Iterable))
    if is_fixed or isinstance(data, np.ndarray | tuple):
        idle.add("weight")
    for keyword in sorted(idle):
        if options.get(keyword) is not None:
            raise UsageError(f"{keyword} says how to read a file, and does not apply to this {type(data).__name__}")
    if (is_fixed or is_graph) and options.get("vertices") is not None:
        raise UsageError(f"vertices goes with a list of edges, and this {type(data).__name__} has its own")


def _from_igraph(graph: Any, weight: str | None, reads_weights: bool) -> Edges:
    ends = np.array(graph.get_edgelist(), dtype=np.uint32).reshape(-1, 2)
    edges = Edges(ends[:, 0].copy(), ends[:, 1].copy(), None, Names(graph.vcount()), directed=graph.is_directed())
    if "name" in graph.vs.attributes():
        names = graph.vs["name"]
        if None in names or len(set(names)) < len(names):
            edges.notes.append("numbered the vertices, as their names repeat or are missing")
        else:
            edges.names = Names(len(names), names)
    known = graph.es.attributes()
    if weight is not None and weight not in known:
        raise InputError(f"no edge has the attribute {weight!r}; they have {sorted(known) or 'none'}")
    if reads_weights and (weight or "weight") in known:
        weights = weights_in(graph.es[weight or "weight"], None, edges.notes)
        edges.weights = None if weights is None else as_weights(weights)
    return edges


def _from_neighbours(neighbours: Mapping[Any, Any], weight: str | None, vertices: list[Any]) -> Edges:
    """Each key has a list of neighbours, or a dictionary of them with their weights or attributes."""
    for name, row in neighbours.items():
        if isinstance(row, str | bytes) or not isinstance(row, Iterable):
            raise InputError(f"the neighbours of {name!r} are {row!r}, expected a list or a dictionary")
    sources, targets, values, notes = list[Any](), list[Any](), list[Any](), list[str]()
    for name, row in neighbours.items():
        targets += row if isinstance(row, Mapping) else listed_vertices(row)
        sources += [name] * (len(targets) - len(sources))
        values += row.values() if isinstance(row, Mapping) else [None] * (len(targets) - len(values))
    headings = [name for name in neighbours if isinstance(name, str)]
    if len(neighbours) < 50 and _core.names_ends(headings) and not any(target in headings for target in targets):
        raise InputError(
            f"a dictionary with the keys {headings} could be read in two ways; give columns as a frame or a tuple, "
            "or neighbours as a list of edges"
        )
    edges = from_columns(sources, targets, weights_in(values, weight, notes), [*neighbours, *vertices])
    edges.notes += notes
    return edges


def _from_edge_view(view: Any, weight: str | None, vertices: list[Any] | None) -> Edges:
    kind, rows = type(view).__name__, list(view)
    is_undirected = not kind.startswith(("In", "Out"))
    if "Multi" in kind and ("Data" not in kind or view.keys):
        rows = [(*row[:2], *row[3:]) for row in rows]
    edges = from_rows(rows, weight, vertices)
    if is_undirected and getattr(view, "_data", False) is True:
        edges.directed = False
    elif is_undirected:
        edges.notes.append("took a NetworkX graph's undirected edges for a list; give the graph, or say directed=False")
    return edges


def _is_column(part: object) -> bool:
    return isinstance(part, Sized) and not isinstance(part, str)


def read_edges(data: Any, options: Mapping[str, Any], reads_weights: bool) -> Edges:
    weight, vertices = options.get("weight"), options.get("vertices")
    if _is(data, "networkx", "Graph"):
        return from_networkx(data, weight, reads_weights)
    if _is(data, "igraph", "Graph"):
        return _from_igraph(data, weight, reads_weights)
    if _is(data, "pandas", "DataFrame"):
        return _frames.from_pandas(data, options, reads_weights)
    if _is_edge_view(data):
        edges = _from_edge_view(data, weight, vertices)
        if options.get("directed") is False:
            edges.notes = [note for note in edges.notes if "directed=False" not in note]
        return edges
    if isinstance(data, np.ndarray):
        return from_array(data, vertices)
    if isinstance(data, tuple) and len(data) in (2, 3) and all(map(_is_column, data)):
        if all(isinstance(part, tuple) and len(part) in (2, 3) for part in data):
            raise InputError(f"{data} could be read in two ways; give a list of edges, or a tuple of columns as lists")
        return from_columns(data[0], data[1], data[2] if len(data) == 3 else None, vertices)
    if isinstance(data, Mapping):
        return _from_neighbours(data, weight, vertices or [])
    if isinstance(data, Iterable):
        return from_rows(data, weight, vertices)
    raise TypeError(
        f"the graph is of type {type(data).__name__}, expected a hunch.Graph, a path, a SciPy sparse array, a table, "
        "an array or list of edges, a dictionary of neighbours, or a graph of NetworkX or igraph"
    )
