"""Threads, signals and progress. The long run here would take hours, so only a stop can end it."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import hunch
import numpy as np
import pytest

PATIENCE = 60


@pytest.fixture(scope="module")
def grid():
    return hunch.Graph("grid:700")


def long_run(graph, **options):
    return hunch.betweenness(graph, weighted=True, **{"deadline": PATIENCE, **options})


def test_ctrl_c_stops_a_run_while_other_threads_go_on(grid):
    started, seen = threading.Event(), []

    def interrupt():
        started.wait(PATIENCE)
        os.kill(os.getpid(), signal.SIGINT)

    stream = hunch.Stream("betweenness", grid, weighted=True, progress=lambda now: (seen.append(now), started.set()))
    threading.Thread(target=interrupt).start()
    # The signal comes from another thread, which needs the GIL for it.
    with pytest.raises(KeyboardInterrupt):
        stream.query()
    assert seen[-1].seconds_left > PATIENCE
    assert stream.apply(insert=[(0, 5, 1)]).inserted == 1


def test_the_gil_is_released(grid):
    with ThreadPoolExecutor(1) as pool:
        run, turns = pool.submit(long_run, grid, deadline=2, threads=1), 0
        while not run.done():
            turns += 1
            time.sleep(0.002)
    assert turns > 30 and not run.result().converged


def test_ctrl_c_leaves_a_read_that_waits(tmp_path):
    os.mkfifo(pipe := tmp_path / "graph.txt")
    writers = []

    def open_and_interrupt():
        writers.append(os.open(pipe, os.O_WRONLY))
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=open_and_interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        hunch.read_graph(pipe)
    os.close(writers[0])
    assert hunch.wcc([(0, 1)]).components == 1


def test_an_exception_in_progress_stops_the_run(grid):
    def give_up(now):
        assert threading.current_thread() is threading.main_thread() and hunch.wcc([(0, 1)]).components == 1
        raise LookupError(now.round)

    with pytest.raises(LookupError):
        long_run(grid, deadline=None, progress=give_up)


def test_a_stream_refuses_its_own_progress_function():
    stream = hunch.Stream("pagerank", "kron:8", progress=lambda _: stream.query())
    with pytest.raises(hunch.UsageError, match="middle of a query"):
        stream.query()


def test_progress_as_a_line(grid, capsys):
    hunch.hits(grid, method="sync", error=1e-13, deadline=1.5, progress=True)
    shown = capsys.readouterr().err
    assert "hits: round" in shown and shown.endswith(" \r")


def test_threads_share_a_graph():
    graph = hunch.Graph(hunch.Graph("web:12").to_scipy())
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: hunch.pagerank(graph, deterministic=True).values, range(12)))
    assert all(np.array_equal(values, results[0]) for values in results)


def largest_component(spec):
    return hunch.wcc(spec, threads=2).largest


def test_a_forked_process_can_run():
    assert largest_component("grid:400") == 160_000
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(largest_component, ["grid:400"]).get(PATIENCE) == 160_000
