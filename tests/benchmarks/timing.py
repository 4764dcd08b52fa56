"""The one way in which the benchmarks time a task."""

import timeit


def best_ms(task, repeats=5):
    """The shortest of several runs, which is the one least disturbed by other work."""
    return 1000 * min(timeit.repeat(task, number=1, repeat=repeats))
