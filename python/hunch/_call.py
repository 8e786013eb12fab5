"""From a kernel's name, a graph and keywords to a task of the library."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _core, _inputs
from ._errors import UsageError
from ._graph import GraphLike, as_graph, origin_of
from ._options import FILE_TYPES, request_of
from ._progress import Reporter
from ._reduction import Reduction

_inputs_of = functools.cache(_core.inputs)


class Call:
    def __init__(self, command: str, kernel: str, data: GraphLike, options: Mapping[str, Any]) -> None:
        given = {keyword: value for keyword, value in options.items() if value is not None}
        self.reporter = Reporter(given.pop("progress", None))
        reduction = given.pop("method") if isinstance(given.get("method"), Reduction) else None
        if reduction is not None and command != kernel:
            raise UsageError(f"a reduction serves single runs, so {command} cannot take one")
        held = {
            keyword: (kind, given[keyword])
            for keyword, kind in _inputs_of(kernel).items()
            if keyword in given and (kind in ("vertex", "vertices") or not isinstance(given[keyword], FILE_TYPES))
        }
        # The grammar sees that those were given, and refuses what is wrong before any time goes into loading.
        given |= dict.fromkeys(held, "")
        request = request_of(command, kernel, origin_of(data), given)

        reads_weights = _core.reads_weights(kernel) or command == "stream" or given.get("weighted") or "weight" in given
        self.graph = as_graph(data, given, request, bool(reads_weights))
        self.task = _core.Task(request, self.graph._core, self.reporter.wanted)
        if self.graph._was_weighed and "weighted" not in given and _core.weighs_on_request(kernel):
            self.task.note(f"{kernel} did not use the graph's weights; say weighted=True to this call too")
        if reduction is not None:
            self.task.hold_reduction(reduction._core)
        self.classes: list[Any] = []
        for keyword, (kind, value) in held.items():
            self._hold(keyword, kind, value)

    def _hold(self, keyword: str, kind: str, value: Any) -> None:
        names = self.graph._names
        if kind == "vertex":
            self.task.hold_ids(keyword, np.array([names.vertex(value, f"{keyword} is")], dtype=np.uint32))
        elif kind in ("vertices", "listed"):
            if isinstance(value, str) or not isinstance(value, Iterable) or not (listed := list(value)):
                raise UsageError(f"{keyword} is {value!r}, expected a list of one vertex or more")
            self.task.hold_ids(keyword, names.vertices(listed, f"{keyword} has").astype(np.uint32))
        elif kind == "pairs":
            self.task.hold_ids(keyword, _inputs.pairs_of(value, names, keyword))
        elif kind == "labels":
            labels, self.classes = _inputs.labels_of(value, names, keyword)
            self.task.hold_ids(keyword, labels)
        else:
            read = _inputs.weights_of if kind == "weights" else _inputs.priors_of
            self.task.hold_numbers(keyword, read(value, names, keyword))
