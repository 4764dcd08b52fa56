"""Writing one event as a pick file, with the picks that are in use."""

import math
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, tzinfo

from seisdesk.model import NS, ChannelId, Event, Origin, Pick
from seisdesk.model.event import AMPLITUDE, CODA_END, wave_of
from seisdesk.model.matching import StationIndex

from .pick_rows import COUNTS, NO_MAGNITUDE, PHASES, VELOCITY

_DEFAULT_ERROR_S = 0.1
"""HYPOMH ignores a reading without an error."""
_LETTERS = {"up": "U", "down": "D", None: "."}
_SIGNS = {"up": 1, "down": -1, None: 0}

_Readings = dict[str, Pick]


def _clock(seconds: int, zone: tzinfo) -> datetime:
    """On Windows, `fromtimestamp` refuses times before 1970."""
    return (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)).astimezone(zone)


def file_name(event: Event, zone: tzinfo) -> str:
    """`YYMMDD.hhmmss.sss` of the first P, as win names its files."""
    times_ns = (pick.time_ns for pick in event.picks if wave_of(pick.phase) == "P")
    seconds, ms = divmod((min(times_ns, default=event.time_ns) + 500_000) // 1_000_000, 1000)
    return f"{_clock(seconds, zone):%y%m%d.%H%M%S}.{ms:03d}"


def text_of(
    event: Event,
    index: StationIndex,
    zone: tzinfo,
    number_of: Callable[[Pick], int | None],
    record: tuple[str, int] | None,
) -> str:
    """`record` is the name and start of the waveform file. A `#p` row needs a channel number."""
    stations: dict[str, _Readings] = {}
    for pick in sorted(event.picks, key=lambda each: each.time_ns):
        phase = wave_of(pick.phase) or pick.phase
        sized = phase != AMPLITUDE or (pick.amplitude and pick.unit != "m")
        if pick.used and phase in PHASES and sized:
            stations.setdefault(index.name(pick.channel), {}).setdefault(phase, pick)
    first_ns = min([event.time_ns, *(p.time_ns for s in stations.values() for p in s.values())])
    minute_ns = first_ns - first_ns % (60 * NS)
    minute = _clock(minute_ns // NS, zone)
    name, start_ns = record or (f"{minute:%y%m%d.%H%M%S}", minute_ns)
    label = _word(event.comment)[:18]
    lines = [
        f"#p {_word(name)} {label} {_word(next((p.author for p in event.picks), ''))}",
        f"#p {_clock(start_ns // NS, zone):%y %m %d %H %M %S}",
    ]
    lines += sorted(
        _mark(number, phase, pick, start_ns - start_ns % NS)
        for readings in stations.values()
        for phase, pick in readings.items()
        if (number := number_of(pick)) is not None
    )
    lines.append(f"#s {minute:%y/%m/%d %H:%M}")
    lines += [_station_row(readings, index, minute_ns) for readings in stations.values()]
    lines.append("#s ")
    if event.origin and event.origin.depth_km is not None:
        lines += _solution(event, event.origin, list(stations.values()), minute, minute_ns)
    return "\n".join(lines) + "\n"


def _word(text: str) -> str:
    return "_".join(text.split()) or "."


def _error_s(pick: Pick) -> float:
    return max(pick.uncertainty_s or _DEFAULT_ERROR_S, 0.001)


def _mark(number: int, phase: str, pick: Pick, start_ns: int) -> str:
    """The range is even about the pick, since WIN takes its middle for the time."""
    middle_ms = round((pick.time_ns - start_ns) / 1e6)
    half_ms = 0 if phase == AMPLITUDE else round(1000 * _error_s(pick))
    span = " ".join(
        "{:02d} {:03d}".format(*divmod(middle_ms + h, 1000)) for h in (-half_ms, half_ms)
    )
    end = f"{_SIGNS[pick.polarity]:+d}"
    if phase == AMPLITUDE:
        end = f"{VELOCITY if pick.unit == 'm/s' else COUNTS:+d} {pick.amplitude:.2e}"
    return f"#p {number:04X} {PHASES.index(phase)} {span} {end}"


def _codes(readings: _Readings) -> ChannelId:
    return next(iter(readings.values())).channel


def _name(readings: _Readings) -> str:
    letter = _LETTERS[readings["P"].polarity if "P" in readings else None]
    return f"{_word(_codes(readings).station):<10} {letter}"


def _velocity(readings: _Readings) -> float:
    pick = readings.get(AMPLITUDE)
    return pick.amplitude or 0.0 if pick and pick.unit == "m/s" else 0.0


def _station_row(readings: _Readings, index: StationIndex, minute_ns: int) -> str:
    row = f"#s {_name(readings)}"
    for pick in map(readings.get, "PS"):
        time_s, error_s = ((pick.time_ns - minute_ns) / NS, _error_s(pick)) if pick else (0, 0)
        row += f"{time_s:8.3f}{error_s:6.3f}"
    p, end = readings.get("P"), readings.get(CODA_END)
    row += f"{(end.time_ns - p.time_ns) / NS if p and end else 0:6.1f}{_velocity(readings):9.2e}"
    station = index.station(_codes(readings), minute_ns)
    if station is None:
        return row + f"{0:11.5f}{0:11.5f}{0:7d}"
    height_m = round(-1000 * station.sensor_depth_km)
    row += f"{station.latitude:11.5f}{station.longitude:11.5f}{height_m:7d}"
    if station.p_delay_s or station.s_delay_s:
        row += f"{-station.p_delay_s:7.3f}{-station.s_delay_s:7.3f}"
    return row


def _solution(
    event: Event, origin: Origin, stations: list[_Readings], minute: datetime, minute_ns: int
) -> list[str]:
    """What an origin does not keep (the prior, the shares of the data, incidence) is zero."""
    (xx, xy, xz, _), (_, yy, yz, _), (_, _, zz, _), _ = origin.covariance or ((0.0,) * 4,) * 4
    arrivals = {each.pick_id: each for each in origin.arrivals}
    sizes = {s.station: s.value for s in event.station_magnitudes[::-1] if s.value is not None}
    rows = []
    residuals_s: dict[str, list[float]] = {"P": [], "S": []}
    for readings in stations:
        fits = {w: arrivals[p.id] for w, p in readings.items() if w in "PS" and p.id in arrivals}
        if not fits:
            continue
        ray = next(iter(fits.values()))
        row = f"#f {_name(readings)} {ray.distance_km or 0:8.3f}{ray.azimuth_deg or 0:6.1f}"
        row += f"{ray.takeoff_deg or 0:6.1f}{0:6.1f}"
        for wave, own in residuals_s.items():
            values = 0.0, 0.0, 0.0
            if fit := fits.get(wave):
                own.append(fit.residual_s or 0.0)
                time_s = (readings[wave].time_ns - minute_ns) / NS
                values = time_s, fit.sigma_s or _error_s(readings[wave]), own[-1]
            row += "{:7.3f}{:6.3f}{:7.3f}".format(*values)
        size = sizes.get(_codes(readings).station_name, NO_MAGNITUDE)
        rows.append(f"{row}{_velocity(readings):10.3E}{size:5.1f}")
    p_rms, s_rms = (math.hypot(*own) / math.sqrt(len(own) or 1) for own in residuals_s.values())
    counts = "".join(f"{n:3d} (  0.0% )" for n in (*map(len, residuals_s.values()), 3))
    return [
        f"#f {minute.year % 100:3d}{minute.month:3d}{minute.day:3d}{minute.hour:6d}"
        f"{minute.minute:3d}{(origin.time_ns - minute_ns) / NS:8.3f}{origin.latitude:11.5f}"
        f"{origin.longitude:11.5f}{origin.depth_km:8.3f}"
        f"{event.magnitude.value if event.magnitude else NO_MAGNITUDE:6.1f}",
        f"#f    CONV{0:19.3f}{abs(yy) ** 0.5:9.3f}{abs(xx) ** 0.5:11.3f}{abs(zz) ** 0.5:10.3f}",
        "#f " + "".join(f"{each:10.3f}" for each in (xx, xy, xz, yy, yz, zz)),
        f"#f {0:19.3f}{0:6.1f}{0:8.3f}{0:6.1f}{0:8.3f}{0:6.1f}",
        f"#f {len(rows):4d} {_word(origin.model)[:4]:>4}{counts}",
        *rows,
        f"#f {p_rms:59.3f}{s_rms:20.3f}",
    ]
