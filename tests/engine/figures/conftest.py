import networkx as nx
import pytest

import clair_engine as clair


@pytest.fixture(scope="session")
def club():
    graph = nx.karate_club_graph()
    for node in graph:
        graph.nodes[node].update(
            label=f"member number {node}", joined=f"{1970 + node}-05-01", age=20.5 + node
        )
    return clair.Network.from_networkx(graph)


@pytest.fixture(scope="session")
def topics(samples):
    return clair.find_topics(clair.read_corpus(samples / "elements"))
