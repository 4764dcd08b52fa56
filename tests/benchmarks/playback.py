"""Playback of a synthetic year on 300 channels: sparse day files, and a few full hours."""

import gc
import os
import statistics
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import obspy

from seisdesk.formats.miniseed import records_of
from seisdesk.gui.app import application
from seisdesk.gui.playback.playback import Playback
from seisdesk.gui.session import Session
from seisdesk.gui.theme import theme
from seisdesk.model import NS, ChannelId, Trace
from seisdesk.project import ProjectStore
from tests.benchmarks.timing import best_ms
from tests.recordings import START_NS, index, noise, obspy_trace, write

APP = application(offscreen=True)
CHANNELS = [ChannelId("SY", f"S{n:03d}", "", f"HH{c}") for n in range(100) for c in "ZNE"]
FULL_DAYS = (20, 90, 160, 230, 300)
HOUR_NS = 3600 * NS


def hour_of(day):
    return START_NS + day * 24 * HOUR_NS + HOUR_NS


def build(project, folder, days):
    """One file a day holds a moment of every channel; 40 verticals have the full hours."""
    paths, moment, hour = [], noise(50), noise(360_000)
    for day in range(days):
        traces = (Trace(each, hour_of(day) - HOUR_NS, 100.0, moment) for each in CHANNELS)
        paths.append(folder / f"synthetic-{day}.mseed")
        paths[-1].write_bytes(b"".join(record for each in traces for record in records_of(each)))
    for day in FULL_DAYS:
        for channel in CHANNELS[:120:3]:
            trace = obspy_trace(hour, (hour_of(day) - START_NS) / NS, channel=channel)
            paths.append(write(folder / f"{channel}-{day}", trace, reclen=4096))
    index(project, *paths)


def wait(session, action):
    """Milliseconds to the first frame and to the finished one, and the longest stall."""
    began = time.perf_counter()
    action()
    turns = [began]
    while len(turns) < 3 or not session.lanes.idle:
        APP.processEvents()
        turns.append(time.perf_counter())
        time.sleep(0.002)
    APP.processEvents()
    stall = max(b - a for a, b in pairwise(turns))
    return 1000 * (turns[1] - began), 1000 * (time.perf_counter() - began), 1000 * stall


def main(folder):
    with ProjectStore(folder / "project", create=True) as project:
        build(project, folder, 365)
        session = Session(project)
        wait(session, lambda: None)
        playback = Playback(session)
        playback.resize(1000, 640)
        print(f"opening, with 109,700 segments: {wait(session, playback.show)[1]:.0f} ms")

        def show(day):
            return wait(session, lambda: playback.show_window(hour_of(day), hour_of(day) + HOUR_NS))

        spent = time.process_time()
        first, whole, _ = map(statistics.median, zip(*map(show, FULL_DAYS), strict=True))
        spent = 1000 * (time.process_time() - spent) / len(FULL_DAYS)
        rows = playback.channels
        paths = [folder / f"{channel}-{FULL_DAYS[0]}" for channel in rows]
        peer = best_ms(lambda: [obspy.read(p).filter("highpass", freq=1) for p in paths], 3)
        print(f"a new hour of {len(rows)} rows: first frame {first:.0f} ms, whole {whole:.0f} ms")
        print(f"processor time for it, on all threads: {spent:.0f} ms")
        print(f"ObsPy's read and filter, no drawing: {peer:.0f} ms; ratio {peer / whole:.1f}")
        print(f"an hour seen before: {show(FULL_DAYS[0])[1]:.0f} ms")
        pans = [wait(session, lambda: playback.scroll_by(0.002))[0] for _ in range(20)]
        print(f"a frame while panning: {statistics.median(pans):.0f} ms")
        _, whole, stall = wait(session, playback.traces.show_everything)
        print(f"the year, first time: {whole:.0f} ms, longest stall {stall:.0f} ms")
        whole = wait(session, session.archive_changed.emit)[1]
        print(f"the index again, and the year from the disk cache: {whole:.0f} ms")
        session.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SEISDESK_HOME"] = scratch
        gc.disable()
        theme.apply(dark=False)
        main(Path(scratch))
