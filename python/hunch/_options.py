"""The keywords' types, and their way to the driver, which checks them."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypedDict

import numpy as np

from . import _core
from ._progress import Progress
from ._reduction import Reduction

FilePath = str | bytes | os.PathLike[str] | os.PathLike[bytes]
FILE_TYPES = (str, bytes, os.PathLike)
_LISTS = ("columns", "coupling")


class GraphOptions(TypedDict, total=False):
    directed: bool | None
    weighted: bool | None
    weight: str | None
    vertices: Iterable[Hashable] | None
    threads: int | None
    seed: int | None
    format: str | None
    separator: str | None
    decimal: str | None
    names: str | None
    header: bool | None
    columns: Sequence[str | int] | str | None
    member: str | None
    coordinates: FilePath | None


class Options(GraphOptions, total=False):
    method: str | Reduction | None
    queue: str | None
    rounds: int | None
    deadline: float | None
    certify: bool
    deterministic: bool
    check: bool
    repeat: int | None
    progress: bool | Callable[[Progress], object] | None


FILE_ONLY = frozenset({"format", "separator", "decimal", "names", "header", "columns", "member", "coordinates"})


def to_bytes(value: object) -> bytes:
    return os.fsencode(value) if isinstance(value, FILE_TYPES) else str(value).encode()


def _scalars(keyword: str, value: object) -> list[bool | int | float | bytes]:
    if keyword in _LISTS and isinstance(value, str):
        value = value.split(",")
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, int | float):
        return [value]
    if isinstance(value, FILE_TYPES) or not isinstance(value, Iterable):
        return [to_bytes(value)]
    return [scalar for item in value for scalar in _scalars("", item)]


def request_of(command: str, kernel: str, graph: FilePath, options: Mapping[str, Any]) -> _core.Request:
    """An option that is None was not given."""
    given = {keyword: value for keyword, value in options.items() if value is not None and keyword != "vertices"}
    keywords = {keyword: _scalars(keyword, value) for keyword, value in given.items()}
    return _core.request(command, kernel, os.fsencode(graph), keywords)
