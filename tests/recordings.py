"""Synthetic waveform files, written by ObsPy, and the way to put files into an archive."""

import numpy as np
import obspy

from seisdesk.formats import waveforms
from seisdesk.model import NS, ChannelId

CHANNEL = ChannelId("XX", "SYN", "00", "HHZ")
START_NS = 1_600_000_000 * NS


def noise(length, seed=0):
    return np.random.default_rng(seed).normal(0, 200, length).astype(np.int32)


def obspy_trace(samples, start_s=0.0, rate_hz=100.0, channel=CHANNEL):
    start = obspy.UTCDateTime(ns=START_NS + round(start_s * NS))
    return obspy.Trace(samples, {**channel._asdict(), "starttime": start, "sampling_rate": rate_hz})


def write(path, *traces, format="MSEED", **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    if format == "MSEED":
        options.setdefault("reclen", 512)
    obspy.Stream(list(traces)).write(str(path), format=format, **options)
    return path


def recognise(path):
    with path.open("rb") as file:
        return waveforms.recognise(path, file.read(4096))


def index(project, *paths):
    formats = {path: recognise(path) for path in paths}
    project.archive.add(
        (path, name, waveforms.read(path, name).segments) for path, name in formats.items()
    )
    return project.archive
