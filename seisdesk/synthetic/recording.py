"""The continuous recording of one site: noise, every source's waves, the sea, clock and gap."""

import math

import numpy as np

from seisdesk.model import NS, Floats, Trace, replace
from seisdesk.model.seafloor import MULTIPLE
from seisdesk.signal.filters import butterworth
from seisdesk.traveltime import LayeredTimes, TravelTimes

from .instrument import CODES, FULL_SCALE
from .noise import seafloor_noise
from .paths import Ray, rays
from .survey import Site, Source, Survey, TrueOnset
from .wavetrain import Scatterer, wavetrain

_SEAFLOOR_REFLECTION = 0.4
_SURFACE_REFLECTION = 0.8
_BOUNCES = 3

_SNR_BAND_HZ = (2.0, 20.0)
_SIGNAL_S, _NOISE_S, _SETTLING_S = 1.0, 2.0, 3.0


def record_site(
    survey: Survey, site: Site, times: TravelTimes | None = None
) -> tuple[list[Trace], list[TrueOnset]]:
    """Whole counts on four channels, timed by the site's own clock, and the onsets in them.

    `times` can put another earth in the place of the survey's layered model.
    """
    times = times or LayeredTimes(survey.model)
    rate_hz = survey.rate_hz
    samples = round(survey.duration_s * rate_hz)
    counts = seafloor_noise(site, samples, rate_hz, survey.random("noise", site.station))
    scatterer = Scatterer(rate_hz, survey.random("scattering", site.station))
    signals: list[tuple[TrueOnset, int, float]] = []
    for source in survey.sources:
        for phase, ray in rays(source, site, times).items():
            onset = _onset(survey, source, site, phase, ray, ray.time_s)
            first, lag = divmod((onset.recorded_ns - survey.start_ns) * rate_hz / NS, 1)
            train = wavetrain(ray.wave, lag / rate_hz, rate_hz, scatterer)
            round_trip = round(ray.water_s * rate_hz)
            _add_with_multiples(counts, train, int(first), round_trip)
            signal = _rms(train[:, : round(_SIGNAL_S * rate_hz)], phase, rate_hz, _SIGNAL_S)
            signals.append((onset, int(first), signal))
            if phase == "P" and round_trip:
                time_s = ray.time_s + round_trip / rate_hz
                multiple = _onset(survey, source, site, MULTIPLE, ray, time_s)
                signals.append((multiple, int(first) + round_trip, signal * _bounce(1)[0]))
    np.clip(np.rint(counts, out=counts), -FULL_SCALE, FULL_SCALE, out=counts)

    spans = _recorded_spans(survey, site, samples)
    onsets = []
    for onset, index, signal in signals:
        before = index - round((_NOISE_S + _SETTLING_S) * rate_hz)
        if any(start <= before and index + _SIGNAL_S * rate_hz <= stop for start, stop in spans):
            noise = _rms(counts[:, before:index], onset.phase, rate_hz, _NOISE_S)
            onset = replace(onset, snr=round(signal / noise, 2) if noise else math.inf)
        onsets.append(onset)
    traces = [
        Trace(site.channel(code), survey.start_ns + round(a * NS / rate_hz), rate_hz, row[a:b])
        for code, row in zip(CODES, counts, strict=True)
        for a, b in spans
    ]
    return traces, onsets


def _onset(
    survey: Survey, source: Source, site: Site, phase: str, ray: Ray, time_s: float
) -> TrueOnset:
    """Times are whole microseconds, which tables hold exactly."""
    time_ns = source.time_ns + 1000 * round(time_s * 1e6)
    recorded_ns = time_ns + 1000 * round(survey.clock_error_s(site, time_ns) * 1e6)
    return TrueOnset(
        source.id,
        site.station,
        phase,
        time_ns,
        recorded_ns,
        distance_km=round(ray.distance_km, 3),
        azimuth_deg=round(ray.azimuth_deg, 2),
        takeoff_deg=round(ray.takeoff_deg, 2),
        radiation=float(f"{ray.radiation:.4g}"),
    )


def _bounce(number: int) -> tuple[float, float]:
    """A multiple's vertical motion and pressure, relative to those of the wave from below.

    The sea surface reverses the pressure; the seafloor's echo adds to it, but opposes the motion.
    """
    incident = _SURFACE_REFLECTION * (-_SURFACE_REFLECTION * _SEAFLOOR_REFLECTION) ** (number - 1)
    return incident * (1 - _SEAFLOOR_REFLECTION), -incident * (1 + _SEAFLOOR_REFLECTION)


def _add_with_multiples(counts: Floats, train: Floats, first: int, round_trip: int) -> None:
    _add(counts, train, first)
    for number in range(1, _BOUNCES + 1) if round_trip else ():
        gains = np.array(_bounce(number), np.float32)[:, None]
        _add(counts[::3], gains * train[::3], first + number * round_trip)


def _add(counts: Floats, train: Floats, first: int) -> None:
    start, stop = max(first, 0), min(first + train.shape[1], counts.shape[1])
    if start < stop:
        counts[:, start:stop] += train[:, start - first : stop - first]


def _rms(counts: Floats, phase: str, rate_hz: float, last_s: float) -> float:
    """Of the end of a stretch, filtered, on the components that show the phase."""
    from scipy.signal import sosfilt

    low_hz, high_hz = _SNR_BAND_HZ
    sections = butterworth(low_hz, high_hz if high_hz < rate_hz / 2 else None, rate_hz)
    filtered = sosfilt(sections, counts[:1] if phase in ("P", MULTIPLE) else counts[1:3])
    return math.sqrt(np.mean(filtered[:, -round(last_s * rate_hz) :] ** 2))


def _recorded_spans(survey: Survey, site: Site, samples: int) -> list[tuple[int, int]]:
    if site.gap_start_ns is None or site.gap_end_ns is None:
        return [(0, samples)]
    stop, start = (
        min(max(round((each - survey.start_ns) * survey.rate_hz / NS), 0), samples)
        for each in (site.gap_start_ns, site.gap_end_ns)
    )
    return [span for span in ((0, stop), (start, samples)) if span[0] < span[1]]
