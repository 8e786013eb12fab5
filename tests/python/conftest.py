import os
import random
from pathlib import Path

import networkx as nx
import pytest

nx.config.warnings_to_ignore.add("cache")


@pytest.fixture
def data():
    folder = Path(os.environ.get("HUNCH_DATA_DIR", "no-data"))
    if not (folder / "graphs").is_dir():
        pytest.skip("HUNCH_DATA_DIR names no public graphs")
    return folder


@pytest.fixture
def sample():
    """Makes a seeded graph with shuffled names of several types, loops, isolated nodes and missing weights."""

    def make(kind, seed, nodes=24, edges=50):
        chance = random.Random(seed)
        names = [(number, f"v {number}", (number, "t"))[number % 3] for number in range(nodes)]
        chance.shuffle(names)
        graph = kind()
        graph.add_nodes_from(names)
        for _ in range(edges):
            # Quarters, so that sums tie exactly when they should.
            weight = chance.randint(1, 6) if seed % 2 else chance.randint(1, 12) / 4
            attributes = {"weight": weight} if chance.random() < 0.9 else {}
            graph.add_edge(chance.choice(names[:-1]), chance.choice(names[:-1]), **attributes)
        return graph

    return make
