"""From a kernel's name, a graph and keywords to a task of the library."""

from collections.abc import Iterable, Mapping
from typing import Any

from . import _core, _inputs
from ._errors import UsageError
from ._graph import GraphLike, as_graph, origin_of
from ._options import FILE_TYPES, request_of
from ._progress import Reporter

_HELD = ("labels", "teleport", "priors")
_VERTICES = ("source", "target", "sources")
# The others read weights only where `weighted` asks for it.
_READ_WEIGHTS = ("sssp", "sswp", "astar", "mst")


class Call:
    def __init__(self, command: str, kernel: str, data: GraphLike, options: Mapping[str, Any]) -> None:
        given = {keyword: value for keyword, value in options.items() if value is not None}
        self.reporter = Reporter(given.pop("progress", None))
        held = {key: given[key] for key in _HELD if key in given and not isinstance(given[key], FILE_TYPES)}
        named = {key: given[key] for key in _VERTICES if key in given}
        # The grammar sees that those were given, and refuses what is wrong before any time goes into loading.
        given |= dict.fromkeys([*held, *named], "")
        self.request = request_of(command, kernel, origin_of(data), given)

        reads_weights = kernel in _READ_WEIGHTS or command == "stream" or given.get("weighted") or "weight" in given
        self.graph = as_graph(data, given, self.request, bool(reads_weights))
        names = self.graph._names
        for keyword, value in named.items():
            if keyword != "sources":
                given[keyword] = names.vertex(value, f"{keyword} is")
                continue
            if isinstance(value, str) or not isinstance(value, Iterable) or not (listed := list(value)):
                raise UsageError(f"sources is {value!r}, expected a list of one vertex or more")
            given[keyword] = names.vertices(listed, "sources has").tolist()
        if named:
            self.request = request_of(command, kernel, origin_of(data), given)

        labels, self.classes = _inputs.labels_of(held["labels"], names) if "labels" in held else (None, [])
        teleport = _inputs.teleport_of(held["teleport"], names) if "teleport" in held else None
        priors = _inputs.priors_of(held["priors"], names) if "priors" in held else None
        self.task = _core.Task(self.request, self.graph._core, labels, teleport, priors, self.reporter.wanted)
