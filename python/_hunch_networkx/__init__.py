"""What NetworkX reads of the backend as it is imported. It stands apart, so that this loads neither Hunch nor NumPy."""

from typing import Any

_RELATIVE = "Every score is within a factor 1 ± error, with probability 0.95."
_NORMALISED = "Every normalised score is within error, with probability 0.95."
_COEFFICIENT = "Every coefficient is within error, with probability 0.95."
_EXACT = "The answer is exact, which meets any error."
_KATZ = "Before any scaling, the L1 distance to the true scores is at most error times their sum."
_RESIDUAL = "One more round would change the scores by at most error in Euclidean length."
_FACTOR = "It is within a factor 1 ± error, with probability 0.95."
_PASSES = "Passes of the Leiden algorithm go on until one gains no more modularity than error."

# Each function, with what `error=` means for it.
FUNCTIONS = {
    "pagerank": "The L1 distance to the true ranks is at most error. Without one, it aims for tol within max_iter.",
    "hits": "One more round would change the scores by at most error in L1. By default, by at most tol.",
    "betweenness_centrality": _NORMALISED,
    "edge_betweenness_centrality": _NORMALISED,
    "closeness_centrality": _RELATIVE,
    "harmonic_centrality": _RELATIVE,
    "diameter": "The true diameter is at most 1 + error times the answer.",
    "radius": "The true radius is at most 1 + error times the answer.",
    "eccentricity": "Each true eccentricity is at most 1 + error times its answer.",
    "center": _EXACT,
    "periphery": _EXACT,
    "average_shortest_path_length": _FACTOR,
    "global_efficiency": _FACTOR,
    "wiener_index": _FACTOR,
    "katz_centrality": _KATZ,
    "katz_centrality_numpy": _KATZ,
    "eigenvector_centrality": _RESIDUAL,
    "eigenvector_centrality_numpy": _RESIDUAL,
    "louvain_communities": _PASSES,
    "leiden_communities": _PASSES,
    "core_number": _EXACT,
    "k_core": _EXACT,
    "shortest_path": _EXACT,
    "single_source_shortest_path": _EXACT,
    "single_target_shortest_path": _EXACT,
    "dijkstra_path": _EXACT,
    "single_source_dijkstra": _EXACT,
    "single_source_dijkstra_path": _EXACT,
    "multi_source_dijkstra": _EXACT,
    "multi_source_dijkstra_path": _EXACT,
    "shortest_path_length": _EXACT,
    "single_source_shortest_path_length": _EXACT,
    "single_target_shortest_path_length": _EXACT,
    "all_pairs_shortest_path_length": _EXACT,
    "dijkstra_path_length": _EXACT,
    "single_source_dijkstra_path_length": _EXACT,
    "multi_source_dijkstra_path_length": _EXACT,
    "all_pairs_dijkstra_path_length": _EXACT,
    "floyd_warshall_numpy": _EXACT,
    "connected_components": _EXACT,
    "number_connected_components": _EXACT,
    "is_connected": _EXACT,
    "node_connected_component": _EXACT,
    "weakly_connected_components": _EXACT,
    "number_weakly_connected_components": _EXACT,
    "is_weakly_connected": _EXACT,
    "strongly_connected_components": _EXACT,
    "number_strongly_connected_components": _EXACT,
    "is_strongly_connected": _EXACT,
    "minimum_spanning_edges": _EXACT,
    "maximum_spanning_edges": _EXACT,
    "minimum_spanning_tree": _EXACT,
    "maximum_spanning_tree": _EXACT,
    "triangles": _EXACT,
    "transitivity": _FACTOR,
    "clustering": _COEFFICIENT,
    "average_clustering": _COEFFICIENT,
}


def get_info() -> dict[str, Any]:
    return {
        "backend_name": "hunch",
        "project": "hunch-graph",
        "package": "hunch",
        "short_summary": "Parallel C++ kernels that can trade accuracy for time, within a stated error.",
        "functions": {
            name: {"additional_parameters": {"error : float, optional": meaning}} for name, meaning in FUNCTIONS.items()
        },
    }
