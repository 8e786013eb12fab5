"""Runs NetworkX's own tests of the functions that the backend has, and counts the calls that reached it."""

import os
import sys
from collections import Counter

os.environ["NETWORKX_TEST_BACKEND"] = "hunch"
# The tests also call functions that we do not have, to make their graphs and expected values.
os.environ["NETWORKX_FALLBACK_TO_NX"] = "True"

import pytest
from _hunch_networkx import FUNCTIONS
from hunch._networkx import backend

MODULES = [
    "link_analysis.tests.test_pagerank",
    "link_analysis.tests.test_hits",
    "centrality.tests.test_betweenness_centrality",
    "centrality.tests.test_closeness_centrality",
    "centrality.tests.test_harmonic_centrality",
    "shortest_paths.tests.test_dense_numpy",
    "shortest_paths.tests.test_generic",
    "shortest_paths.tests.test_unweighted",
    "shortest_paths.tests.test_weighted",
    "components.tests.test_connected",
    "components.tests.test_weakly_connected",
    "components.tests.test_strongly_connected",
    "tree.tests.test_mst",
    "tests.test_cluster",
    "tests.test_distance_measures",
    "tests.test_core",
    "tests.test_efficiency",
    "tests.test_wiener",
    "centrality.tests.test_katz_centrality",
    "centrality.tests.test_eigenvector_centrality",
    "community.tests.test_louvain",
    "community.tests.test_leiden",
]
# These expect the very partition that a seed gives in NetworkX's Louvain method.
SEEDED = "karate_club_partition", "undirected_selfloops", "directed_partition", "none_weight_param"
reached, declined = Counter(), Counter()


def counted(name, function):
    def call(*args, **kwargs):
        reached[name] += 1
        try:
            return function(*args, **kwargs)
        except NotImplementedError as error:
            reached[name] -= 1
            declined[name, str(error)] += 1
            raise

    return call


def can_run(name, args, kwargs, ask=backend.can_run):
    answer = ask(name, args, kwargs)
    if answer is not True:
        declined[name, answer] += 1
    return answer


backend.can_run = can_run
for function_name in FUNCTIONS:
    setattr(backend, function_name, counted(function_name, getattr(backend, function_name)))

chosen = ["-k", f"not (test_louvain and ({' or '.join(SEEDED)}))", *sys.argv[1:]]
status = pytest.main(
    ["-q", "-p", "no:cacheprovider", "--pyargs", *(f"networkx.algorithms.{name}" for name in MODULES), *chosen]
)
print(f"{reached.total()} calls reached Hunch, and {declined.total()} were declined")
for function_name in FUNCTIONS:
    print(f"{reached[function_name]:6} {function_name}")
for (function_name, reason), times in sorted(declined.items()):
    print(f"{times:6} declined: {function_name}: {reason}")
unreached = [name for name in FUNCTIONS if reached[name] == 0]
sys.exit(int(status) or (f"no test reached {unreached}" if unreached else 0))
