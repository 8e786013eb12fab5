"""SciPy's sparse arrays as graphs, and back."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._edges import as_vertex_numbers, as_weights
from ._errors import InputError

_STORED_WEIGHTS = tuple(map(np.dtype, (np.int32, np.float32, np.float64)))


def _plain(array: NDArray[Any]) -> NDArray[Any]:
    return np.require(array, requirements=["C", "A"])


def _view(rows: Any, directed: bool, threads: int, reads_weights: bool) -> _core.Graph | None:
    if len(rows.indptr) != rows.shape[0] + 1 or len(rows.data) != len(rows.indices):
        raise InputError("the sparse array's parts do not fit together; its check_format() says how")
    size = rows.indptr[-1]
    offsets = rows.indptr if rows.indptr.dtype == np.int32 else rows.indptr.astype(np.int64, copy=False)
    targets = rows.indices[:size] if rows.indices.dtype == np.int32 else as_vertex_numbers(rows.indices[:size])
    weights = None
    if reads_weights and rows.dtype != np.bool_:
        weights = _plain(rows.data[:size]) if rows.dtype in _STORED_WEIGHTS else as_weights(rows.data[:size])
    return _core.view(_plain(offsets), _plain(targets), weights, directed, threads)


def from_sparse(matrix: Any, directed: bool, threads: int, reads_weights: bool) -> _core.Graph:
    """Entry (i, j) is an edge from i to j. Sorted CSR with 32-bit indices is read in place."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the sparse array has the shape {matrix.shape}, expected a square one")
    rows = matrix.tocsr()
    # A stored 0 is an edge of that weight; but the zeros of a block only fill it, and False says that there is none.
    if matrix.format == "bsr" or (rows.dtype == np.bool_ and not rows.data.all()):
        rows = rows.copy()
        rows.eliminate_zeros()
    graph = _view(rows, directed, threads, reads_weights)
    if graph is None:
        # To SciPy, the copies of an entry are one, with their sum.
        rows = rows.copy()
        rows.has_sorted_indices = False
        rows.has_canonical_format = False
        rows.sum_duplicates()
        graph = _view(rows, directed, threads, reads_weights)
    assert graph is not None
    return graph


def to_sparse(graph: _core.Graph) -> Any:
    import scipy.sparse

    offsets, targets, weights = graph.rows(False)
    index = np.int32 if max(len(targets), len(offsets)) < 2**31 else np.int64
    values = np.ones(len(targets)) if weights is None else weights.astype(np.float64)
    shape = (graph.vertex_count, graph.vertex_count)
    return scipy.sparse.csr_array((values, targets.astype(index), offsets.astype(index)), shape=shape)
