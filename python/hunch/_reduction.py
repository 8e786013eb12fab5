"""A reduction that is made once, for many runs."""

from . import _core
from ._errors import UsageError


class Reduction:
    """What `hunch.reduce` returns. Give it as the `method` of any run on the same graph."""

    def __init__(self, core: _core.Reduction) -> None:
        self._core = core

    @property
    def method(self) -> str:
        return self._core.method

    def __reduce__(self) -> str:
        raise UsageError("a reduction has no stored form; keep the graph, and reduce it again")

    def __repr__(self) -> str:
        failure = self._core.failure
        return f"<hunch.Reduction by {self.method}{', given up: ' if failure else ''}{failure}>"
