"""Edges as Python holds them, in arrays, frames, lists or NetworkX, read into columns of numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError, UsageError
from ._names import MOST_VERTICES, Names, name_bytes

_END_NAMES = (("source", "target"), ("src", "dst"), ("from", "to"), ("u", "v"))


@dataclass
class Edges:
    sources: NDArray[np.uint32]
    targets: NDArray[np.uint32]
    weights: NDArray[np.float64] | None
    names: Names
    notes: Sequence[str] = ()

    def build(self, directed: bool, threads: int = 0, named: bool = True) -> _core.Graph:
        """The library needs the names only for its messages and files."""
        numbers, texts = None, None
        if named and not self.names.counted:
            given = self.names.all()
            numbers = _rising_numbers(given)
            texts = list(map(name_bytes, given)) if numbers is None else None
        count, notes = self.names.count, list(map(name_bytes, self.notes))
        return _core.build(self.sources, self.targets, self.weights, count, directed, threads, numbers, texts, notes)


def _rising_numbers(names: Sequence[Any]) -> NDArray[np.int64] | None:
    if set(map(type, names)) != {int}:
        return None
    numbers = np.array(names)
    return numbers if numbers.dtype == np.int64 and np.all(numbers[:-1] < numbers[1:]) else None


def is_missing(value: object) -> bool:
    """None, NaN, or pandas' NA."""
    if isinstance(value, (float, np.floating)):
        return math.isnan(value)
    return value is None or type(value).__name__ == "NAType"


def as_weights(values: Any) -> NDArray[np.float64]:
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        return np.ascontiguousarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the weights are not all real numbers: {error}") from None


def as_vertex_numbers(ends: NDArray[Any]) -> NDArray[np.uint32]:
    if ends.size and not (ends.min() >= 0 and ends.max() < MOST_VERTICES and _is_whole(ends)):
        wrong = ends[~((ends >= 0) & (ends < MOST_VERTICES) & (ends == np.floor(ends)))].flat[0]
        raise InputError(
            f"an edge has the end {wrong}, expected a whole number from 0 to {MOST_VERTICES - 1}; "
            "a pandas frame takes any values as names"
        )
    return np.ascontiguousarray(ends, dtype=np.uint32)


def _is_whole(values: NDArray[Any]) -> bool:
    return values.dtype.kind != "f" or bool(np.all(values == np.floor(values)))


def _column(values: Any) -> NDArray[Any]:
    """Numbers as numbers, and anything else as the objects that they are."""
    if hasattr(values, "__array__"):
        return np.asarray(values)
    if all(issubclass(kind, (int, float, np.number)) for kind in set(map(type, values))):
        return np.array(values)
    return np.fromiter(values, dtype=object, count=len(values))


def from_columns(sources: Any, targets: Any, weights: Any = None) -> Edges:
    """Numbers are vertex numbers, and anything else is a name."""
    columns = [_column(sources), _column(targets), *([] if weights is None else [as_weights(weights)])]
    if len({column.shape for column in columns}) != 1 or columns[0].ndim != 1:
        shapes = ", ".join(str(column.shape) for column in columns)
        raise InputError(f"the columns have the shapes {shapes}, expected one entry for each edge in each")
    given = None if weights is None else columns[2]
    if all(column.dtype.kind in "iuf" for column in columns[:2]):
        first, second = as_vertex_numbers(columns[0]), as_vertex_numbers(columns[1])
        return Edges(first, second, given, Names(int(max(first.max(), second.max())) + 1 if first.size else 0))
    index: dict[Any, int] = {}
    ends = chain.from_iterable(zip(columns[0].tolist(), columns[1].tolist(), strict=True))
    try:
        numbers = np.fromiter((index.setdefault(end, len(index)) for end in ends), dtype=np.uint32)
    except TypeError as error:
        raise InputError(f"an edge's end cannot be a name: {error}") from None
    if any(map(is_missing, index)):
        raise InputError("an edge's end is None or NaN, expected a name; drop those edges first")
    return Edges(numbers[0::2].copy(), numbers[1::2].copy(), given, Names(len(index), list(index)))


def from_array(array: NDArray[Any]) -> Edges:
    if array.ndim != 2 or array.shape[1] not in (2, 3) or array.shape in ((2, 2), (2, 3), (3, 3)):
        doubt = "could be read in two ways" if array.ndim == 2 and array.shape[1] in (2, 3) else "is no list of edges"
        raise InputError(
            f"an array of shape {array.shape} {doubt}; give its columns as a tuple (sources, targets[, weights]), "
            "or an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    return from_columns(*np.asarray(array).T)


def checked_rows(rows: Iterable[Any]) -> list[Any]:
    listed = list(rows)
    for row in listed:
        if not isinstance(row, (tuple, list, np.ndarray)) or len(row) not in (2, 3):
            raise InputError(f"an edge is {row!r}, expected (source, target) or (source, target, weight)")
    return listed


def from_rows(rows: Iterable[Any]) -> Edges:
    listed = checked_rows(rows)
    weighted = any(len(row) == 3 for row in listed)
    weights = [row[2] if len(row) == 3 else 1 for row in listed] if weighted else None
    return from_columns([row[0] for row in listed], [row[1] for row in listed], weights)


def _frame_columns(frame: Any, columns: Any, weight: str | None) -> list[Any]:
    known = {str(name).lower(): name for name in frame.columns}
    if columns is not None:
        chosen = columns.split(",") if isinstance(columns, str) else list(columns)
    else:
        named = [[known[end] for end in ends] for ends in _END_NAMES if set(ends) <= set(known)]
        others = [name for name in frame.columns if name != weight and str(name).lower() != "weight"]
        chosen = named[0] if named else others
        if len(chosen) != 2:
            raise UsageError(
                f"the frame has the columns {list(frame.columns)}; say which with columns=[source, target[, weight]]"
            )
        chosen = chosen + ([known["weight"]] if "weight" in known else [])
    if weight is not None:
        chosen = [*chosen[:2], weight]
    if len(chosen) not in (2, 3) or any(list(frame.columns).count(name) != 1 for name in chosen):
        raise UsageError(f"the columns asked for are {chosen}, expected two or three of {list(frame.columns)}")
    return chosen


def from_frame(frame: Any, columns: Any, weight: str | None, reads_weights: bool) -> Edges:
    """The ends are names, as in a file: numbers in rising order, and others as they first appear."""
    import pandas as pd

    headings = _frame_columns(frame, columns, weight)
    chosen = [frame[name] for name in headings]
    # Signed and unsigned numbers together would be rounded to floats.
    alike = chosen[0].dtype == chosen[1].dtype
    ends = pd.concat([end if alike else end.astype(object) for end in chosen[:2]], ignore_index=True)
    codes, names = pd.factorize(ends, sort=ends.dtype.kind in "iuf")
    if np.any(codes < 0):
        row = frame.index[int(np.argmax(codes < 0)) % len(frame)]
        raise InputError(f"row {row} of the frame lacks an end, expected a name; dropna() removes such rows")
    numbers = codes.astype(np.uint32)
    weights = as_weights(chosen[2].to_numpy(na_value=np.nan)) if len(chosen) == 3 and reads_weights else None
    edges = Edges(numbers[: len(frame)], numbers[len(frame) :], weights, Names(len(names), names.tolist()))
    ignored = ", ".join(repr(name) for name in frame.columns if name not in headings)
    if ignored and reads_weights and weights is None and columns is None:
        edges.notes = [f"ignored the columns {ignored}; weight=NAME takes one for the weights"]
    return edges


class NetworkxArcs:
    """Every entry of a NetworkX graph's adjacency: an undirected edge from both ends, a parallel one once."""

    def __init__(self, graph: Any) -> None:
        self.graph = graph
        self.nodes = list(graph)
        self.index = dict(zip(self.nodes, range(len(self.nodes)), strict=True))
        # The row of a view may not know its own length.
        rows = map(dict(graph.adjacency()).__getitem__, self.nodes)
        self.rows = [row if type(row) is dict else dict(row) for row in rows]
        degrees = np.fromiter(map(len, self.rows), dtype=np.int64, count=len(self.rows))
        self.sources = np.repeat(np.arange(len(self.nodes), dtype=np.uint32), degrees)
        ends = map(self.index.__getitem__, chain.from_iterable(self.rows))
        self.targets = np.fromiter(ends, dtype=np.uint32, count=len(self.sources))

    def data(self) -> Iterable[Any]:
        return chain.from_iterable(row.values() for row in self.rows)

    def copies(self) -> NDArray[np.int64] | None:
        """How many parallel edges each arc stands for, in a multigraph."""
        return np.fromiter(map(len, self.data()), dtype=np.int64) if self.graph.is_multigraph() else None

    def attribute(self, name: Any, default: Any) -> list[Any]:
        """Of each arc, or of each of its parallel copies."""
        if self.graph.is_multigraph():
            return [copy.get(name, default) for keyed in self.data() for copy in keyed.values()]
        return [data.get(name, default) for data in self.data()]

    def edges(self, weights: NDArray[np.float64] | None) -> Edges:
        """`weights` are in the order of attribute(). An undirected edge comes once."""
        copies = None if weights is None else self.copies()
        sources, targets = (
            ends if copies is None else np.repeat(ends, copies) for ends in (self.sources, self.targets)
        )
        if not self.graph.is_directed():
            once = sources <= targets
            sources, targets, weights = sources[once], targets[once], None if weights is None else weights[once]
        return Edges(sources, targets, weights, Names(len(self.nodes), self.nodes))


def from_networkx(graph: Any, weight: str | None, reads_weights: bool) -> Edges:
    arcs = NetworkxArcs(graph)
    values = arcs.attribute(weight or "weight", None) if reads_weights else []
    if any(value is not None for value in values):
        return arcs.edges(as_weights([1 if value is None else value for value in values]))
    if weight is not None and values:
        known = sorted(map(str, {name for _, _, data in graph.edges(data=True) for name in data}))
        raise InputError(f"no edge has the attribute {weight!r}; they have {known or 'none'}")
    # Parallel edges still add up in weighted scores.
    return arcs.edges(np.ones(len(values)) if values and graph.is_multigraph() else None)
