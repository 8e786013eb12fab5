"""The graph that kernels run on, from whatever holds it."""

import os
import tempfile
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Protocol, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _frames, _inputs, _sources, _sparse
from ._edges import EDGE, Edges
from ._errors import InputError, UsageError, in_keywords
from ._names import Names
from ._options import FILE_TYPES, FilePath, GraphOptions, request_of

IN_MEMORY = "the graph"
Direction = Literal["out", "in", "all"]


class Graph:
    """An immutable graph. Every kernel makes one from its first argument, so make it yourself to run several.

    `data` is one of these:

    - a path, in any format that the program reads, or a generator such as "kron:20";
    - a square SciPy sparse array, where entry (i, j) is an edge from i to j. Sorted CSR with 32-bit indices is
      not copied: the graph keeps its arrays alive, and they must not be changed while it lives;
    - a NumPy array with a row (source, target[, weight]) for each edge, a list of such rows, or a tuple of those
      columns. Numbers are vertex numbers, from 0, and anything else is a name;
    - a table with a row for each edge: a pandas frame, a Parquet file, or whatever gives Arrow's data, such as
      Polars, PyArrow and DuckDB. Its columns are found as a file's are, or named by
      `columns=[source, target[, weight]]`;
    - a NetworkX or igraph graph, `G.edges(data=True)`, or a dictionary of neighbours.

    `directed` and `weighted` override what the data says; arrays and frames are directed. `weight` names the
    attribute or column of the weights. `vertices` lists further vertices beside edges in memory, whose ends are
    then names. The other options are for files, as on the command line.
    """

    # Makes the same graph with a weight of 1 on each of the data's edges, which counts their repeats.
    _recount: "Callable[[], Graph | None] | None" = None
    # It is a part of a graph whose edges repeated.
    _hides_repeats = False
    # Its maker asked for the weights, and may expect the scores to use them.
    _was_weighed = False

    def __init__(self, data: "GraphLike", **options: Unpack[GraphOptions]) -> None:
        made = as_graph(data, options, request_of("info", "", origin_of(data), options))
        self._core: _core.Graph = made._core
        self._names: Names = made._names
        self._origin: FilePath = made._origin
        self._recount, self._hides_repeats = made._recount, made._hides_repeats
        self._was_weighed = made._was_weighed or bool(options.get("weighted") or options.get("weight"))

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

    def _sides(self, direction: Direction) -> list[tuple[NDArray[Any], NDArray[np.uint32]]]:
        if direction not in ("out", "in", "all"):
            raise UsageError(f"direction is {direction!r}, expected 'out', 'in' or 'all'")
        inward = {"out": [False], "in": [True], "all": [False, True]}[direction if self.directed else "out"]
        return [self._core.rows(side)[:2] for side in inward]

    def degrees(self, direction: Direction = "all") -> NDArray[np.int64]:
        """The edges at each vertex, in the order of `names`. An undirected self-loop counts once."""
        degrees: NDArray[np.int64] = np.sum([np.diff(offsets) for offsets, _ in self._sides(direction)], 0, np.int64)
        return degrees

    def neighbors(self, name: Hashable, direction: Direction = "out") -> list[Any]:
        """The names of the vertices that it has an edge to; or with "in", from."""
        self._names.make_index()
        vertex = self.vertex(name)
        ends = [targets[offsets[vertex] : offsets[vertex + 1]] for offsets, targets in self._sides(direction)]
        return self._names.at(np.unique(np.concatenate(ends)))

    def subgraph(self, names: Iterable[Hashable]) -> "Graph":
        """A copy of these vertices and the edges between them. They keep their names and their order."""
        return self._among(np.unique(self._names.vertices(_sources.listed_vertices(names), "the subgraph has")))

    def largest_component(self, strong: bool = False) -> "Graph":
        """The subgraph of the largest weak or strong component; of equals, the first."""
        from . import _kernels

        labels = (_kernels.scc if strong else _kernels.wcc)(self).values
        return self._among(np.flatnonzero(labels == np.bincount(labels, minlength=1).argmax()))

    def _among(self, vertices: NDArray[np.int64]) -> "Graph":
        edges, places = _edges_of(self._core, self._names), np.full(self.vertex_count, -1)
        places[vertices] = np.arange(len(vertices))
        kept = np.flatnonzero((places[edges.sources] >= 0) & (places[edges.targets] >= 0))
        sources, targets = (places[ends[kept]].astype(np.uint32) for ends in (edges.sources, edges.targets))
        weights = None if edges.weights is None else edges.weights[kept]
        part = _from_edges(Edges(sources, targets, weights, self._names.among(vertices)), self.directed, 0)
        part._was_weighed = self._was_weighed
        if not self.weighted and self._core.merged_edge_count:
            part._recount, part._hides_repeats = lambda: self._counted()._among(vertices), True
        return part

    def to_networkx(self) -> Any:
        """A copy, with the weights as "weight". It is a multigraph only where weighted edges repeat."""
        import networkx as nx

        kinds = (nx.MultiGraph, nx.MultiDiGraph) if self._core.repeats() else (nx.Graph, nx.DiGraph)
        graph, edges = kinds[self.directed](), _edges_of(self._core, self._names)
        graph.add_nodes_from(self._names.all())
        ends = self._names.at(edges.sources), self._names.at(edges.targets)
        if edges.weights is None:
            graph.add_edges_from(zip(*ends, strict=True))
        else:
            graph.add_weighted_edges_from(zip(*ends, edges.weights.tolist(), strict=True))
        return graph

    def _counted(self) -> "Graph":
        """Where the counts cannot be had, the graph itself."""
        counted = None if self.weighted or self._recount is None else self._recount()
        if counted is not None:
            self._recount = lambda: counted
        return counted or self

    def __reduce__(self) -> tuple[Any, ...]:
        """The bytes are a .hunch file's, which every later release opens."""
        with tempfile.TemporaryDirectory() as folder:
            self._core.write(os.fsencode(path := Path(folder, "graph.hunch")), "", 0, {})
            return _unpickled, (path.read_bytes(), self._names, self._core.own_notes(), self._was_weighed)

    def __copy__(self) -> "Graph":
        return self

    def __deepcopy__(self, copied: object) -> "Graph":
        return self

    def __repr__(self) -> str:
        return f"<hunch.Graph: {self._core.describe()}>"


class _Arrow(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class _Igraph(Protocol):
    def get_edgelist(self) -> Any: ...


class _Shaped(Protocol):
    """An array or a frame."""

    @property
    def shape(self) -> Any: ...


GraphLike = Graph | FilePath | _Shaped | _Arrow | _Igraph | Iterable[Any]


def wrap(core: _core.Graph, names: Names, origin: FilePath = IN_MEMORY) -> Graph:
    graph = Graph.__new__(Graph)
    graph._core, graph._names, graph._origin = core, names, origin
    return graph


def _unpickled(stored: bytes, names: Names, notes: list[bytes], was_weighed: bool) -> Graph:
    """Pickles name this function, so it keeps its place and its arguments."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (path := Path(folder, "graph.hunch")).write_bytes(stored)
        core = _core.load(request_of("info", "", path, {})).with_notes(notes)
    graph = wrap(core, names)
    graph._was_weighed = was_weighed
    if not core.merged_edge_count:
        graph._recount = lambda: _counting(_edges_of(core, names), core.directed)
    return graph


def origin_of(data: object) -> FilePath:
    """What messages call it."""
    return data._origin if isinstance(data, Graph) else data if isinstance(data, FILE_TYPES) else IN_MEMORY


def _stamp(path: FilePath) -> tuple[int, int] | None:
    """None unless it is a file that can be read again."""
    return (os.path.getsize(path), os.stat(path).st_mtime_ns) if os.path.isfile(path) else None


def _from_file(path: FilePath, options: Mapping[str, Any], request: _core.Request) -> Graph:
    if options.get("vertices") is not None:
        raise UsageError("vertices goes with edges in memory; a file has the vertices that it names")
    stamp, whole_path = _stamp(path), os.path.abspath(path)
    core = _core.load(request)
    graph = wrap(core, Names.of(core), path)
    if stamp is not None and options.get("weighted") is None:
        again: Any = {key: options.get(key) for key in GraphOptions.__annotations__} | {"weighted": True}
        graph._recount = lambda: Graph(whole_path, **again) if _stamp(whole_path) == stamp else None
    return graph


def _edges_of(core: _core.Graph, names: Names) -> Edges:
    """With every copy of a weighted edge, and an undirected one once."""
    offsets, targets, weights = core.rows(False)
    sources = np.repeat(np.arange(core.vertex_count, dtype=np.uint32), np.diff(offsets).astype(np.int64))
    once = slice(None) if core.directed else np.flatnonzero(sources <= targets)
    repeats = np.frombuffer(core.repeats(), dtype=EDGE)
    return Edges(
        np.concatenate([sources[once], repeats["source"]]),
        np.concatenate([targets[once], repeats["target"]]),
        None if weights is None else np.concatenate([weights[once], repeats["weight"]], dtype=np.float64),
        names,
        directed=core.directed,
    )


def _counting(edges: Edges, directed: bool, threads: int = 0) -> Graph:
    """As in a file under `weighted`, each edge weighs 1, and so its repeats add up."""
    return wrap(replace(edges, weights=np.ones(len(edges.sources))).build(directed, threads), edges.names)


def _from_edges(edges: Edges, directed: bool, threads: int) -> Graph:
    core, names = edges.build(directed, threads), edges.names
    graph = wrap(core, names)
    if edges.weights is None and core.merged_edge_count:
        kept = replace(edges, sources=edges.sources.copy(), targets=edges.targets.copy())
        graph._recount = lambda: _counting(kept, directed)
    elif edges.weights is None:
        graph._recount = lambda: _counting(_edges_of(core, names), directed)
    return graph


def _from_table(table: _core.ArrowTable, options: Mapping[str, Any], threads: int, reads_weights: bool) -> Graph:
    def build(chosen: Mapping[str, Any]) -> Graph:
        return wrap(*_frames.from_arrow(table, chosen, threads, reads_weights))

    graph = build(options)
    core, names = graph._core, graph._names
    if core.merged_edge_count:
        graph._recount = lambda: build({**options, "weighted": True})
    else:
        graph._recount = lambda: _counting(_edges_of(core, names), core.directed)
    return graph


def _from_memory(data: Any, options: Mapping[str, Any], threads: int, reads_weights: bool) -> Graph:
    directed = options.get("directed") in (None, True)
    if isinstance(data, _core.ArrowTable):
        return _from_table(data, options, threads, reads_weights)
    if _sources.is_sparse(data):
        core = _sparse.from_sparse(data, directed, threads, reads_weights)
        return wrap(core, Names(core.vertex_count))
    edges = _sources.read_edges(data, options, reads_weights)
    directed = directed if edges.directed is None else edges.directed
    if edges.weights is None and options.get("weighted"):
        return _counting(edges, directed, threads)
    return _from_edges(edges if reads_weights else replace(edges, weights=None), directed, threads)


def as_graph(data: Any, options: Mapping[str, Any], request: _core.Request, reads_weights: bool = True) -> Graph:
    """`request` has checked the options. Weights that the kernel will not read are left behind."""
    origin, weighted, directed = origin_of(data), options.get("weighted"), options.get("directed")
    data = _sources.opened(data, options)
    if isinstance(data, FILE_TYPES):
        return _from_file(data, options, request)
    _sources.refuse_idle(data, options)
    if options.get("vertices") is not None:
        options = {**options, "vertices": _sources.listed_vertices(options["vertices"])}
    if not isinstance(data, Graph):
        graph = _from_memory(data, options, request.threads, reads_weights and weighted in (None, True))
    else:
        merges = data._core.merged_edge_count or data._hides_repeats or (data.directed and directed is not None and not directed)
        graph = data._counted() if weighted and merges else data
    core, recount = graph._core, graph._recount if weighted is None else None
    # That also notes the counts that are lost.
    if directed not in (None, core.directed) or (weighted is not None and bool(weighted) != core.weighted):
        core = core.as_asked(request)
    made = wrap(core, graph._names, origin)
    made._hides_repeats = graph._hides_repeats
    made._was_weighed = graph._was_weighed and weighted is None
    if recount is not None and core.directed != graph.directed:
        made._recount = lambda: as_graph(graph._counted(), {"directed": directed}, request)
    else:
        made._recount = recount
    return made


def read_graph(path: FilePath, **options: Unpack[GraphOptions]) -> Graph:
    """Reads a file as it is, in any format that the program reads. The options settle doubts, as they do there."""
    return Graph(os.fspath(path), **options)


def prepare(graph: GraphLike, **options: Unpack[GraphOptions]) -> Graph:
    """The same graph with its packed layout, for many runs of `pagerank` or `labelprop`. `write_graph` keeps it."""
    request = request_of("info", "", origin_of(graph), options)
    prepared = Graph(graph, **options)
    prepared._core = prepared._core.prepare(request.threads)
    return prepared


def write_graph(
    graph: GraphLike,
    path: FilePath,
    *,
    format: str | None = None,
    attributes: Mapping[str, ArrayLike | Mapping[Any, Any]] | None = None,
    threads: int | None = None,
) -> list[str]:
    """Writes the file whole or not at all, and returns what its format could not hold.

    The format is the extension's, unless given. GraphML holds `attributes`, such as {"rank": result.values}.
    Each is numbers or text: an array in the order of `names`, or a Series or a mapping by name.
    """
    request = request_of("info", "", origin_of(graph), {"threads": threads})
    made = as_graph(graph, {}, request)
    if not made._names.counted and len(set(map(str, made._names.all()))) < made.vertex_count:
        raise InputError("two vertices have names that read the same as text, so a file could not tell them apart")
    values = {
        name: _inputs.attribute_of(column, made._names, f"the attribute {name!r}")
        for name, column in (attributes or {}).items()
    }
    return made._core.write(os.fsencode(path), format or "", request.threads, values)
