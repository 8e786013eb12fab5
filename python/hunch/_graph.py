"""The graph that kernels run on, from whatever holds it."""

import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from typing import Any, Protocol, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _edges, _sparse
from ._errors import InputError, UsageError, in_keywords
from ._names import Names
from ._options import FILE_ONLY, FILE_TYPES, FilePath, GraphOptions, request_of

IN_MEMORY = "the graph"


class Graph:
    """An immutable graph. Every kernel makes one from its first argument, so make it yourself to run several.

    `data` is one of these:

    - a path, in any format that the program reads, or a generator such as "kron:20";
    - a square SciPy sparse array, where entry (i, j) is an edge from i to j. Sorted CSR with 32-bit indices is
      not copied: the graph keeps its arrays alive, and they must not be changed while it lives;
    - a NumPy array with a row (source, target[, weight]) for each edge, a list of such rows, or a tuple of those
      columns. Numbers are vertex numbers, from 0, and anything else is a name;
    - a pandas frame with a row for each edge. `columns=[source, target[, weight]]` names them, unless they are
      called so or there are no others;
    - a NetworkX graph.

    `directed` and `weighted` override what the data says; arrays and frames are directed. `weight` names the
    attribute or column of the weights. The other options are for files, as on the command line.
    """

    def __init__(self, data: "GraphLike", **options: Unpack[GraphOptions]) -> None:
        made = as_graph(data, options, request_of("info", "", origin_of(data), options))
        self._core: _core.Graph = made._core
        self._names: Names = made._names
        self._origin: FilePath = made._origin

    @property
    def vertex_count(self) -> int:
        return self._core.vertex_count

    @property
    def edge_count(self) -> int:
        """An undirected edge counts once."""
        return self._core.edge_count

    @property
    def directed(self) -> bool:
        return self._core.directed

    @property
    def weighted(self) -> bool:
        return self._core.weighted

    @property
    def notes(self) -> list[str]:
        """What was merged, ignored or assumed in reading it."""
        return list(map(in_keywords, self._core.notes()))

    @property
    def names(self) -> Sequence[Any]:
        """The vertices' names, in the order of a result's `values`."""
        return self._names.all()[:]

    def vertex(self, name: Hashable) -> int:
        """Where that vertex stands in a result's `values`."""
        return self._names.vertex(name, "the name is")

    def to_scipy(self) -> Any:
        """A copy of the adjacency matrix, as a CSR array. A repeated edge has its lightest weight."""
        return _sparse.to_sparse(self._core)

    def __repr__(self) -> str:
        return f"<hunch.Graph: {self._core.describe()}>"


class _Shaped(Protocol):
    """An array or a frame."""

    @property
    def shape(self) -> Any: ...


GraphLike = Graph | FilePath | _Shaped | Iterable[Any]


def wrap(core: _core.Graph, names: Names, origin: FilePath = IN_MEMORY) -> Graph:
    graph = Graph.__new__(Graph)
    graph._core, graph._names, graph._origin = core, names, origin
    return graph


def origin_of(data: object) -> FilePath:
    """What messages call it."""
    return data._origin if isinstance(data, Graph) else data if isinstance(data, FILE_TYPES) else IN_MEMORY


def _is(data: object, module: str, kind: str) -> bool:
    # A library that was never imported cannot have made the data.
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], kind))


def _is_column(part: object) -> bool:
    return isinstance(part, Sized) and not isinstance(part, str)


def _read_edges(data: Any, options: Mapping[str, Any], reads_weights: bool) -> _edges.Edges:
    if _is(data, "networkx", "Graph"):
        return _edges.from_networkx(data, options.get("weight"), reads_weights)
    if _is(data, "pandas", "DataFrame"):
        return _edges.from_frame(data, options.get("columns"), options.get("weight"), reads_weights)
    if isinstance(data, np.ndarray):
        return _edges.from_array(data)
    if isinstance(data, tuple) and len(data) in (2, 3) and all(map(_is_column, data)):
        if all(isinstance(part, tuple) and len(part) in (2, 3) for part in data):
            raise InputError(f"{data} could be read in two ways; give a list of edges, or a tuple of columns as lists")
        return _edges.from_columns(*data)
    if isinstance(data, Iterable) and not isinstance(data, Mapping):
        return _edges.from_rows(data)
    raise TypeError(
        f"the graph is of type {type(data).__name__}, expected a hunch.Graph, a path, a SciPy sparse array, "
        "an array or list of edges, a pandas frame or a NetworkX graph"
    )


def _refuse_idle(data: object, options: Mapping[str, Any]) -> None:
    is_frame = _is(data, "pandas", "DataFrame")
    idle = FILE_ONLY - {"columns"} if is_frame else FILE_ONLY
    if not is_frame and not _is(data, "networkx", "Graph"):
        idle |= {"weight"}
    for keyword in sorted(idle):
        if options.get(keyword) is not None:
            raise UsageError(f"{keyword} says how to read a file, and does not apply to this {type(data).__name__}")


def as_graph(data: Any, options: Mapping[str, Any], request: _core.Request, reads_weights: bool = True) -> Graph:
    """`request` has checked the options. Weights that the kernel will not read are left behind."""
    if isinstance(data, FILE_TYPES):
        core = _core.load(request)
        return wrap(core, Names.of(core), data)
    _refuse_idle(data, options)
    reads_weights = reads_weights and options.get("weighted") in (None, True)
    directed = options.get("directed")
    if isinstance(data, Graph):
        core, names = data._core, data._names
    elif "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(data):
        core = _sparse.from_sparse(data, directed in (None, True), request.threads, reads_weights)
        names = Names(core.vertex_count)
    else:
        edges = _read_edges(data, options, reads_weights)
        if not reads_weights:
            edges.weights = None
        elif edges.weights is None and options.get("weighted"):
            # As in a file, each then weighs 1, and repeated edges add up.
            edges.weights = np.ones(len(edges.sources))
        has_direction = data.is_directed() if _is(data, "networkx", "Graph") else directed in (None, True)
        core, names = edges.build(has_direction, request.threads), edges.names
    if directed not in (None, core.directed) or (core.weighted and options.get("weighted") not in (None, True)):
        core = core.as_asked(request)
    return wrap(core, names, origin_of(data))


def read_graph(path: FilePath, **options: Unpack[GraphOptions]) -> Graph:
    """Reads a file as it is, in any format that the program reads. The options settle doubts, as they do there."""
    return Graph(os.fspath(path), **options)


def prepare(graph: GraphLike, **options: Unpack[GraphOptions]) -> Graph:
    """The same graph with its packed layout, for many runs of `pagerank` or `labelprop`. `write_graph` keeps it."""
    request = request_of("info", "", origin_of(graph), options)
    plain = as_graph(graph, options, request)
    return wrap(plain._core.prepare(request.threads), plain._names, plain._origin)


def write_graph(
    graph: GraphLike,
    path: FilePath,
    *,
    format: str | None = None,
    attributes: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> list[str]:
    """Writes the file whole or not at all, and returns what its format could not hold.

    The format is the extension's, unless given. GraphML holds `attributes`, such as {"rank": result.values}.
    """
    request = request_of("info", "", origin_of(graph), {"threads": threads})
    made = as_graph(graph, {}, request)
    if not made._names.counted and len(set(map(str, made._names.all()))) < made.vertex_count:
        raise InputError("two vertices have names that read the same as text, so a file could not tell them apart")
    values = {name: _edges.as_weights(column) for name, column in (attributes or {}).items()}
    return made._core.write(os.fsencode(path), format or "", request.threads, values)
