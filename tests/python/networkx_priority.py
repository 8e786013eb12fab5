"""Runs NetworkX's own tests with the priority set: networkx_priority.py [--eager] [MODULE under algorithms...]

Their graphs are small, so most calls stay in NetworkX. With --eager, every call that may come to Hunch does.
"""

import sys

import networkx as nx
import pytest
from hunch import _networkx
from hunch._networkx import costs


def make_eager(replace):
    for name in ("_LEAST_FOR_ALL", "_LEAST_FOR_PASS", "_LEAST_FOR_SEARCH"):
        replace(costs, name, 0)
    for name in ("_TRIANGLES_GAIN", "_STRONG_GAIN"):
        replace(costs, name, 1e9)
    replace(costs, "_search_pays", lambda graph, source, cutoff, weight, *_, **__: not callable(weight))
    replace(costs, "RULES", {name: (0, rule) for name, (_, rule) in costs.RULES.items()})
    replace(_networkx.backend, "should_run", _networkx.should_run)


if __name__ == "__main__":
    nx.config.backend_priority = ["hunch"]
    if "--eager" in sys.argv:
        make_eager(setattr)
    modules = [f"networkx.algorithms.{name}" for name in sys.argv[1:] if name != "--eager"]
    sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", "--pyargs", *(modules or ["networkx.algorithms"])]))
