"""What the vertices are called: their own numbers, a file's names, or any of Python's values."""

import re
from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError

MOST_VERTICES = 2**32 - 2
_NUMBER = re.compile("-?[0-9]{1,19}")


def name_bytes(name: object) -> bytes:
    text = str(name)
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        return text.encode(errors="backslashreplace")


class Names:
    """With neither `given` nor `graph`, vertex v is named v. A stream only ever adds to `given`."""

    def __init__(self, count: int, given: list[Any] | None = None, graph: _core.Graph | None = None) -> None:
        self.count = count
        self._given = given
        self._graph = graph
        self.are_of_file = graph is not None
        """Then a name may be given as text or as a number, whichever it is."""
        self._index: dict[Hashable, int] | None = None

    @staticmethod
    def of(graph: _core.Graph) -> "Names":
        return Names(graph.vertex_count, graph=None if graph.counted else graph)

    @property
    def counted(self) -> bool:
        return self._given is None and self._graph is None

    def all(self) -> list[Any] | range:
        if self._given is None and self._graph is not None:
            names = self._graph.names()
            self._given = names if isinstance(names, list) else names.tolist()
        if self._given is None:
            return range(self.count)
        return self._given if len(self._given) == self.count else self._given[: self.count]

    def at(self, vertices: NDArray[Any]) -> list[Any]:
        """None stands for a negative number."""
        names = self.all() if len(vertices) else ()
        return [names[vertex] if vertex >= 0 else None for vertex in vertices.tolist()]

    def find(self, name: Any) -> int | None:
        is_number = isinstance(name, Integral) or (isinstance(name, str) and _NUMBER.fullmatch(name))
        if self.counted:
            return int(name) if is_number and 0 <= int(name) < self.count else None
        if self._index is None and self._graph is not None:
            return self._graph.find(name_bytes(name))
        self.make_index()
        assert self._index is not None
        if self.are_of_file:
            return self._index.get(str(name), self._index.get(int(name)) if is_number else None)
        return self._index.get(name) if isinstance(name, Hashable) else None

    def make_index(self) -> None:
        """For many searches: a file's text names are otherwise gone through one by one."""
        if self._index is None and not self.counted:
            self._index = {name: vertex for vertex, name in enumerate(self.all())}

    def vertex(self, name: object, role: str) -> int:
        found = self.find(name)
        if found is None:
            example = f", such as {self.all()[0]!r}" if self.count else ""
            raise InputError(f"{role} {name!r}, expected the name of a vertex{example}")
        return found

    def vertices(self, names: Iterable[object], role: str) -> NDArray[np.int64]:
        listed = list(names)
        if len(listed) > 16:
            self.make_index()
        return np.array([self.vertex(name, role) for name in listed], dtype=np.int64)

    def among(self, vertices: NDArray[Any]) -> "Names":
        names = Names(len(vertices), self.at(vertices))
        names.are_of_file = self.are_of_file or self.counted
        return names

    def __reduce__(self) -> tuple[Any, ...]:
        return Names, (self.count, None if self.counted else self.all()), {"are_of_file": self.are_of_file}
