"""Spanning trees. Each edge weighs its place in Kruskal's order, so ties fall as they do in NetworkX."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._edges import Edges
from .._names import Names
from .converted import Converted, exact_floats, graph_of, require_exact

_ALGORITHMS = ("kruskal", "prim", "boruvka", "borůvka")


def _fail(error: Exception) -> Iterator[Any]:
    """NetworkX raises this only as the edges are taken."""
    yield from ()
    raise error


def _spanning(graph: Any, sign: int, algorithm: str, weight: Hashable, ignore_nan: bool) -> Iterator[Any]:
    """The edges with their keys and data. It reads the graph afresh, as those are the graph's own."""
    if graph.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    if algorithm not in _ALGORITHMS:
        raise ValueError(f"{algorithm} is not a valid choice for an algorithm.")
    if algorithm.startswith("bor") and graph.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
    listed = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    read = exact_floats([edge[-1].get(weight, 1) for edge in listed], allows_narrow=True)
    require_exact(read)
    weights = sign * read.values
    unweighable = np.isnan(weights)
    if unweighable.any() and not ignore_nan:
        return _fail(ValueError(f"NaN found as an edge weight. Edge {listed[int(unweighable.argmax())]}"))
    index = {node: vertex for vertex, node in enumerate(graph)}
    sources, targets = (np.array([index[edge[end]] for edge in listed], dtype=np.uint32) for end in (0, 1))

    def chosen(tie_order: NDArray[np.intp]) -> list[int]:
        order = tie_order[np.argsort(weights[tie_order], kind="stable")]
        ranks = np.arange(len(order), dtype=np.float64)
        placed = Edges(sources[order], targets[order], ranks, Names(len(index)), directed=False)
        places = _kernels.mst(graph_of(placed)).edges["weight"]
        return list(order[np.sort(places).astype(np.int64)])

    usable = np.flatnonzero(~unweighable)
    forest = chosen(usable)
    if algorithm != "kruskal" and set(forest) != set(chosen(usable[::-1])):
        raise NotImplementedError(f"several trees weigh the same, and {algorithm} picks one in a way of its own")
    return map(listed.__getitem__, forest)


def _edges_by(sign: int) -> Callable[..., Iterator[Any]]:
    def spanning_edges(
        G: Converted,
        algorithm: str = "kruskal",
        weight: Hashable = "weight",
        keys: bool = True,
        data: bool = True,
        ignore_nan: bool = False,
        *,
        error: float | None = None,
    ) -> Iterator[Any]:
        ends = 3 if keys and G.is_multigraph() else 2
        edges = _spanning(G.original, sign, algorithm, weight, ignore_nan)
        return ((*edge[:ends], edge[-1]) if data else edge[:ends] for edge in edges)

    return spanning_edges


def _tree_by(sign: int) -> Callable[..., Any]:
    def spanning_tree(
        G: Converted,
        weight: Hashable = "weight",
        algorithm: str = "kruskal",
        ignore_nan: bool = False,
        *,
        error: float | None = None,
    ) -> Any:
        edges = _spanning(G.original, sign, algorithm, weight, ignore_nan)
        tree = nx.create_empty_copy(G.original, with_data=True)
        tree.add_edges_from(edges)
        return tree

    return spanning_tree


minimum_spanning_edges, maximum_spanning_edges = _edges_by(1), _edges_by(-1)
minimum_spanning_tree, maximum_spanning_tree = _tree_by(1), _tree_by(-1)
