"""Indexing and reading synthetic 100 Hz miniSEED day files, beside ObsPy on the same files."""

import tempfile
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import obspy

from seisdesk.model import NS
from seisdesk.project import ProjectStore
from seisdesk.project.cache import BlockCache
from tests.recordings import CHANNEL, START_NS, index, noise, obspy_trace, write

DAYS = 4


def best_ms(task):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return 1000 * min(times)


def compare(name, ours, peer):
    ours_ms, peer_ms = best_ms(ours), best_ms(peer)
    print(f"{name:36}{ours_ms:9.2f} ms   ObsPy {peer_ms:7.1f} ms   {peer_ms / ours_ms:7.1f} times")


def run(project, paths):
    archive = project.archive
    noon_ns = START_NS + 43_200 * NS
    noon = obspy.UTCDateTime(ns=noon_ns)

    def peer(**options):
        for path in paths:
            obspy.read(path, "MSEED", **options)

    def minute():
        archive.read(CHANNEL, noon_ns, noon_ns + 60 * NS)

    def first_minute():
        archive.cache = BlockCache()
        minute()

    def peer_minute():
        obspy.read(paths[0], "MSEED", starttime=noon, endtime=noon + 60)

    def chunk(number):
        start_ns = START_NS + number * 7200 * NS
        archive.read(CHANNEL, start_ns, start_ns + 7200 * NS - 1, keep=False)

    def stream(threads):
        archive.cache = BlockCache()
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(chunk, range(12 * DAYS)))

    def headers():
        peer(headonly=True)

    compare(f"index {DAYS} days", lambda: index(project, *paths), headers)
    compare("index again, unchanged", lambda: all(map(archive.is_current, paths)), headers)
    compare("a minute, first time", first_minute, peer_minute)
    compare("a minute, again", minute, peer_minute)
    compare(f"{DAYS} days in 2 h chunks", lambda: stream(1), peer)
    compare(f"{DAYS} days in 2 h chunks, 2 threads", lambda: stream(2), peer)
    tracemalloc.start()
    stream(1)
    print(f"peak memory of the pass: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")


def main():
    with tempfile.TemporaryDirectory() as folder, ProjectStore(folder, create=True) as project:
        days = (obspy_trace(noise(8_640_000, day), day * 86_400) for day in range(DAYS))
        run(project, [write(Path(folder, str(day)), trace) for day, trace in enumerate(days)])


if __name__ == "__main__":
    main()
