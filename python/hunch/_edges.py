"""Edges as Python holds them, in arrays or lists, read into columns of numbers."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError, UsageError
from ._names import MOST_VERTICES, Names, name_bytes

EDGE = np.dtype([("source", np.uint32), ("target", np.uint32), ("weight", np.float64)])


@dataclass
class Edges:
    sources: NDArray[np.uint32]
    targets: NDArray[np.uint32]
    weights: NDArray[np.float64] | None
    names: Names
    notes: list[str] = field(default_factory=list)
    directed: bool | None = None
    """Where the data says."""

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
            "with vertices=[] any values are names"
        )
    return np.ascontiguousarray(ends, dtype=np.uint32)


def _is_whole(values: NDArray[Any]) -> bool:
    return values.dtype.kind != "f" or bool(np.all(values == np.floor(values)))


def _names(values: Any) -> NDArray[Any]:
    return np.asarray(values) if hasattr(values, "__array__") else np.fromiter(values, object, len(values))


def _column(values: Any) -> NDArray[Any]:
    """Numbers as numbers, and anything else as the objects that they are."""
    are_numbers = not hasattr(values, "__array__") and all(
        issubclass(kind, (int, float, np.number)) for kind in set(map(type, values))
    )
    return np.array(values) if are_numbers else _names(values)


def twin_notes(names: Sequence[Any]) -> list[str]:
    """A column of numbers beside one of text makes two vertices of each."""
    kinds = set(map(type, names))
    if str not in kinds or len(kinds) == 1:
        return []
    texts = {name for name in names if isinstance(name, str)}
    twins = (name for name in names if not isinstance(name, str) and str(name) in texts)
    return [f"kept {twin!r} and {str(twin)!r} apart; give them one type to merge them" for twin in islice(twins, 1)]


def _numbered(sources: NDArray[Any], targets: NDArray[Any], weights: NDArray[np.float64] | None) -> Edges:
    first, second = as_vertex_numbers(sources), as_vertex_numbers(targets)
    edges = Edges(first, second, weights, Names(int(max(first.max(), second.max())) + 1 if first.size else 0))
    if edges.names.count <= 2 * len(first):
        is_end = np.zeros(edges.names.count, dtype=np.bool_)
        is_end[first] = is_end[second] = True
        used = int(np.count_nonzero(is_end))
    else:
        used = len(np.union1d(first, second))
    if used < edges.names.count:
        edges.notes.append(
            f"took the numbers for the vertices 0 to {edges.names.count - 1}, of which {edges.names.count - used} "
            "have no edge; with vertices=[] they are names"
        )
    return edges


def from_columns(sources: Any, targets: Any, weights: Any = None, vertices: list[Any] | None = None) -> Edges:
    """Numbers are vertex numbers, unless `vertices` are given. Anything else is a name."""
    read = _column if vertices is None else _names
    columns = [read(sources), read(targets), *([] if weights is None else [as_weights(weights)])]
    if len({column.shape for column in columns}) != 1 or columns[0].ndim != 1:
        shapes = ", ".join(str(column.shape) for column in columns)
        raise InputError(f"the columns have the shapes {shapes}, expected one entry for each edge in each")
    given = None if weights is None else columns[2]
    if vertices is None and all(column.dtype.kind in "iuf" for column in columns[:2]):
        return _numbered(columns[0], columns[1], given)
    index: dict[Any, int] = {}
    ends = chain.from_iterable(zip(columns[0].tolist(), columns[1].tolist(), strict=True))
    try:
        for name in vertices or ():
            index.setdefault(name, len(index))
        numbers = np.fromiter((index.setdefault(end, len(index)) for end in ends), dtype=np.uint32)
    except TypeError as error:
        raise InputError(f"an edge's end cannot be a name: {error}") from None
    if any(map(is_missing, index)):
        raise InputError("an edge's end is None or NaN, expected a name; drop those edges first")
    names = list(index)
    return Edges(numbers[0::2].copy(), numbers[1::2].copy(), given, Names(len(names), names), twin_notes(names))


def from_array(array: NDArray[Any], vertices: list[Any] | None) -> Edges:
    if array.ndim != 2 or array.shape[1] not in (2, 3) or array.shape in ((2, 2), (2, 3), (3, 3)):
        doubt = "could be read in two ways" if array.ndim == 2 and array.shape[1] in (2, 3) else "is no list of edges"
        raise InputError(
            f"an array of shape {array.shape} {doubt}; give its columns as a tuple (sources, targets[, weights]), "
            "or an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    sources, targets, *weights = np.asarray(array).T
    return from_columns(sources, targets, weights[0] if weights else None, vertices)


def checked_rows(rows: Iterable[Any]) -> list[Any]:
    listed = list(rows)
    for row in listed:
        if not isinstance(row, (tuple, list, np.ndarray)) or len(row) not in (2, 3):
            raise InputError(f"an edge is {row!r}, expected (source, target) or (source, target, weight)")
    return listed


def _refuse_matrix(rows: list[Any]) -> None:
    """Three lists of three may be an adjacency matrix, or three weighted edges."""
    if len(rows) != 3 or any(isinstance(row, tuple) or len(row) != 3 for row in rows):
        return
    if not all(isinstance(cell, (int, float, np.number)) for row in rows for cell in row):
        return
    square = np.array(rows)
    if np.isin(square, (0, 1)).all() or (not square.diagonal().any() and np.array_equal(square, square.T)):
        raise InputError(
            f"{square.tolist()} could be read in two ways; give three edges as tuples, "
            "or an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )


def weights_in(values: list[Any], weight: str | None, notes: list[str]) -> list[Any] | None:
    """Each value is a weight, a dictionary of attributes, or None."""
    if any(isinstance(value, Mapping) for value in values):
        known = {name for value in values if isinstance(value, Mapping) for name in value}
        if weight is not None and weight not in known:
            raise InputError(f"no edge has the attribute {weight!r}; they have {sorted(map(str, known)) or 'none'}")
        if weight is None and known and "weight" not in known:
            notes.append(f"ignored the edges' {', '.join(sorted(map(repr, known)))}; weight=NAME picks the weight")
        values = [value.get(weight or "weight") if isinstance(value, Mapping) else value for value in values]
    elif weight is not None and values:
        raise UsageError(f"weight names the attribute {weight!r}, and these edges have no attributes")
    lacking = sum(value is None for value in values)
    if 0 < lacking < len(values):
        notes.append(f"gave the weight 1 to {lacking} of the edges, which have none")
    return None if lacking == len(values) else [1 if value is None else value for value in values]


def from_rows(rows: Iterable[Any], weight: str | None, vertices: list[Any] | None) -> Edges:
    listed, notes = checked_rows(rows), list[str]()
    _refuse_matrix(listed)
    thirds = [row[2] if len(row) == 3 else None for row in listed]
    # Rows with attributes come from NetworkX, where a number is a name like any other.
    if vertices is None and any(isinstance(third, Mapping) for third in thirds):
        vertices = []
    weights = weights_in(thirds, weight, notes)
    edges = from_columns([row[0] for row in listed], [row[1] for row in listed], weights, vertices)
    edges.notes += notes
    return edges
