"""Independent pieces of a long job, run on any `Executor` and handed back in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

from .progress import Progress

T = TypeVar("T")
R = TypeVar("R")

_POLL_S = 0.1
_MOST_THREADS = 8
"""Beyond this the disk and the caller set the pace, and more threads only take memory."""


def run_chunks(
    work: Callable[[T], R],
    tasks: Iterable[T],
    total: int,
    stage: str,
    progress: Progress,
    executor: Executor | None = None,
    in_flight: int | None = None,
) -> Iterator[tuple[T, R]]:
    """Each of `total` tasks with its result, in the order of the tasks, for the caller to store.

    `work`, the tasks and the results must be picklable, and `work` must not touch the project. By
    default they run on local threads. Tasks are drawn only as room comes free among the
    `in_flight`, so memory does not grow with their number; an executor with an `in_flight` of its
    own, as a cluster has, overrides it. Once the job is cancelled, fails or is abandoned,
    tasks that have not started never do.
    """
    threads = min(_cores(), _MOST_THREADS)
    pool = executor or ThreadPoolExecutor(threads, thread_name_prefix="chunk")
    usual = in_flight or 2 * (_MOST_THREADS if executor else threads) + 2
    remaining = iter(tasks)
    running: deque[tuple[T, Future[R]]] = deque()
    done = 0
    try:
        while True:
            progress.report(stage, done, total)
            room = max(getattr(pool, "in_flight", usual) - len(running), 0)
            running.extend((t, pool.submit(work, t)) for t in islice(remaining, room))
            if not running:
                return
            result = _result(running[0][1], progress)
            yield running.popleft()[0], result
            done += 1
    finally:
        for _, future in running:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=not running)


def _result(future: "Future[R]", progress: Progress) -> R:
    while True:
        try:
            return future.result(_POLL_S)
        except TimeoutError:
            if future.done():
                return future.result()
            progress.check()


def _cores() -> int:
    """Those that this process may use, which a batch system may have narrowed."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
