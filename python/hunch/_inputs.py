"""Values for each vertex, from a mapping by name or an array in the vertices' order."""

from collections.abc import Iterable, Mapping
from itertools import compress
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._edges import is_missing
from ._errors import InputError, UsageError
from ._names import Names, name_bytes
from ._options import FilePath

PerVertex = Mapping[Any, Any] | ArrayLike | FilePath
_NO_LABEL = 2**32 - 1


def _numbers(given: Any, role: str) -> NDArray[np.float64]:
    try:
        return np.array(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{role} should be numbers, as many for each vertex: {error}") from None


def _require_shape(values: NDArray[Any], dimensions: int, count: int, role: str) -> None:
    if values.ndim != dimensions or len(values) != count:
        part = "a value" if dimensions == 1 else "a row"
        raise InputError(f"{role} has the shape {values.shape}, expected {part} for each of {count} vertices")


def _spread(given: Any, names: Names, dimensions: int, otherwise: float, role: str) -> NDArray[np.float64]:
    if not hasattr(given, "items"):
        values = _numbers(given, role)
        _require_shape(values, dimensions, names.count, role)
        return values
    pairs = list(given.iterrows() if hasattr(given, "iterrows") else given.items())
    if not pairs:
        raise InputError(f"{role} is empty, expected an entry for some vertex")
    listed = _numbers([value for _, value in pairs], role)
    _require_shape(listed, dimensions, len(pairs), role)
    values = np.full((names.count, *listed.shape[1:]), otherwise, dtype=np.float64)
    values[names.vertices((name for name, _ in pairs), f"{role} has")] = listed
    return values


def weights_of(given: Any, names: Names, role: str) -> NDArray[np.float64]:
    return _spread(given, names, 1, 0, role)


def priors_of(given: Any, names: Names, role: str) -> NDArray[np.float64]:
    return _spread(given, names, 2, 1, role).reshape(-1)


def labels_of(given: Any, names: Names, role: str) -> tuple[NDArray[np.uint32], list[Any]]:
    """Each vertex's class, and what the classes are called. In an array of integers, a negative one is no label."""
    if hasattr(given, "items"):
        pairs = [(name, label) for name, label in given.items() if not is_missing(label)]
        vertices = names.vertices((name for name, _ in pairs), f"{role} has")
        listed = [label for _, label in pairs]
    else:
        values = np.asarray(given) if hasattr(given, "__array__") else np.array(given, dtype=object)
        _require_shape(values, 1, names.count, role)
        every = values.tolist()
        has_label = [not is_missing(label) and not (isinstance(label, int) and label < 0) for label in every]
        vertices = np.flatnonzero(has_label)
        listed = [every[vertex] for vertex in vertices]
    classes = list(dict.fromkeys(listed))
    try:
        classes = sorted(classes)
    except TypeError:
        classes.sort(key=str)
    index = {label: number for number, label in enumerate(classes)}
    labels = np.full(names.count, _NO_LABEL, dtype=np.uint32)
    labels[vertices] = [index[label] for label in listed]
    return labels, classes


def _goes_by_place(given: Any, names: Names) -> bool:
    """A Series that was made from an array has pandas' own index, which need not name the vertices."""
    if not hasattr(given, "items"):
        return True
    index: Any = getattr(given, "index", None)
    is_default = type(index).__name__ == "RangeIndex" and list(index) == list(range(names.count))
    names.make_index()
    return is_default and any(names.find(place) is None for place in range(names.count))


def attribute_of(given: Any, names: Names, role: str) -> tuple[NDArray[np.float64] | list[bytes], NDArray[np.bool_]]:
    """Numbers or text for each vertex, and whether it has a value."""
    if _goes_by_place(given, names):
        array = np.asarray(given) if hasattr(given, "__array__") else np.array(given, dtype=object)
        if array.ndim != 1:
            _require_shape(array, 1, names.count, role)
        if array.dtype.kind in "biuf":
            return np.ascontiguousarray(array, dtype=np.float64), np.ones(len(array), dtype=np.bool_)
        values = array.tolist()
    else:
        pairs, values = list(given.items()), [None] * names.count
        vertices = names.vertices((name for name, _ in pairs), f"{role} has").tolist()
        if len(set(vertices)) < len(vertices):
            raise InputError(f"{role} names a vertex twice, expected one value for each")
        for vertex, (_, value) in zip(vertices, pairs, strict=True):
            values[vertex] = value
    present = [not is_missing(value) for value in values]
    if all(isinstance(value, Real | np.bool_) for value in compress(values, present)):
        numbers = [value if has else 0 for value, has in zip(values, present, strict=True)]
        return _numbers(numbers, role), np.array(present, dtype=np.bool_)
    return list(map(name_bytes, values)), np.array(present, dtype=np.bool_)


def pairs_of(given: Any, names: Names, keyword: str) -> NDArray[np.uint32]:
    """The source and the target of each pair in turn."""
    expected = UsageError(f"{keyword} must be a list of (source, target), or an array with those two columns")
    if hasattr(given, "to_numpy"):
        given = np.stack([np.asarray(given[column], dtype=object) for column in given.columns], axis=1)
    if isinstance(given, np.ndarray) and given.ndim == 2 and given.shape[1] == 2:
        ends = given.ravel().tolist()
    elif isinstance(given, Iterable):
        rows = [tuple(row) if isinstance(row, tuple | list | np.ndarray) else () for row in given]
        if any(len(row) != 2 for row in rows):
            raise expected
        ends = [end for row in rows for end in row]
    else:
        raise expected
    return names.vertices(ends, f"{keyword} has").astype(np.uint32)
