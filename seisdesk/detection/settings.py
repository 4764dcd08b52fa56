"""The `[detect]` section of the settings, its presets, and the defaults that an array suggests."""

import math
from typing import Annotated, Any, ClassVar, Literal

from msgspec import Meta
from msgspec.structs import asdict

from seisdesk.model import Options, Record, SeisDeskError, replace

_Hertz = Annotated[float, Meta(ge=0.01, le=1e5)]
_Average = Annotated[float, Meta(ge=0.001, le=1e4)]
_Seconds = Annotated[float, Meta(ge=0, le=3600)]
Components = Literal["all", "vertical"]

_P_KM_S = 6.0
_LADDER = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def _about(title: str, description: str, **bounds: Any) -> Meta:
    return Meta(title=title, description=description, **bounds)


class DetectSettings(Options, frozen=True):
    section: ClassVar[str] = "detect"

    components: Annotated[
        Components,
        _about(
            "Components",
            "Trigger on all components of each station's best sensor, or on its vertical alone.",
        ),
    ] = "all"
    low_hz: Annotated[
        _Hertz | None, _about("Low corner", "Of the band. Automatic: higher for a smaller array.")
    ] = None
    high_hz: Annotated[
        _Hertz | None, _about("High corner", "Of the band. Automatic: seven times the low corner.")
    ] = None
    sta_s: Annotated[
        _Average | None,
        _about("STA", "Time constant of the short-term average. Automatic: from the aperture."),
    ] = None
    lta_s: Annotated[
        _Average | None,
        _about("LTA", "Time constant of the long-term average. Automatic: 30 times the STA."),
    ] = None
    on_ratio: Annotated[
        float,
        _about(
            "Threshold",
            "A trigger starts when STA/LTA, a ratio of amplitudes, exceeds this (R_on).",
            gt=1,
            le=1000,
        ),
    ] = 2.2
    on_off_ratio: Annotated[
        float,
        _about(
            "On/off ratio",
            "A trigger lasts while STA/LTA stays above the threshold divided by this.",
            ge=1,
            le=100,
        ),
    ] = 1.5
    off_s: Annotated[
        _Seconds | None,
        _about("Quiet to end", "A trigger ends after this long a lull. Automatic: from the STA."),
    ] = None
    min_duration_s: Annotated[
        _Seconds | None,
        _about("Min. duration", "Shorter triggers are dropped. Automatic: from the STA."),
    ] = None
    min_stations: Annotated[
        Annotated[int, Meta(ge=1, le=10_000)] | None,
        _about(
            "Min. stations",
            "How many stations must trigger together. Automatic: from how many record at once.",
        ),
    ] = None
    coincidence_s: Annotated[
        _Seconds | None,
        _about(
            "Coincidence time",
            "Triggers this far apart still count as together. Automatic: from the aperture.",
        ),
    ] = None
    pre_s: Annotated[
        _Seconds | None,
        _about("Time before", "Kept before the first trigger. Automatic: from the aperture."),
    ] = None
    post_s: Annotated[
        _Seconds | None,
        _about("Time after", "Kept after the last trigger. Automatic: from the aperture."),
    ] = None


PRESETS: dict[str, DetectSettings] = {
    "automatic": DetectSettings(),
    # Hirata (1985), section 3-4. His filter is a high-pass, and his tapes reach 50 Hz.
    "hirata": DetectSettings(
        components="vertical",
        low_hz=3.4,
        high_hz=50.0,
        sta_s=1.0,
        lta_s=1000.0,
        on_ratio=3.0,
        off_s=10.0,
        min_duration_s=10.0,
        min_stations=2,
    ),
    # The band, averages and upper threshold of the gate in Nakatani (2017), chapter 3.
    "nakatani": DetectSettings(
        components="vertical",
        low_hz=2.0,
        high_hz=15.0,
        sta_s=4.0,
        lta_s=20.0,
        on_ratio=1.5,
        on_off_ratio=1.25,
        off_s=2.0,
        min_duration_s=2.0,
    ),
}


class Array(Record, frozen=True):
    """What the defaults are derived from."""

    rate_hz: float
    n_stations: int
    """The most that record at one time."""
    aperture_km: float | None


class TriggerParameters(Record, frozen=True):
    """All that a channel's triggers depend on; the fields are those of `DetectSettings`."""

    low_hz: float
    high_hz: float
    sta_s: float
    lta_s: float
    on_ratio: float
    on_off_ratio: float
    off_s: float
    min_duration_s: float


class NetworkParameters(Record, frozen=True):
    min_stations: int
    coincidence_s: float
    pre_s: float
    post_s: float


def resolve(settings: DetectSettings, array: Array) -> tuple[TriggerParameters, NetworkParameters]:
    """The settings with a value for each that is automatic.

    An array is laid out to suit its sources, so its size stands for their distance, and with that
    for the frequencies and lengths of their signals. Where it is not known, the sampling rate
    stands for the size. Values are round, so that one more station seldom changes them.
    """
    size_km = array.aperture_km or min(40 * (100 / array.rate_hz) ** 1.5, 300)
    crossing_s = size_km / _P_KM_S
    highest_low_hz = min(array.rate_hz / 10, (settings.high_hz or math.inf) / 3)
    low_hz = settings.low_hz or _round(min(max(3 * (50 / size_km) ** 0.35, 2), highest_low_hz))
    high_hz = settings.high_hz or max(_round(min(7 * low_hz, 0.4 * array.rate_hz)), 2 * low_hz)
    usual_sta_s = max(min(math.sqrt(size_km / 150), 1), 1.5 / low_hz)
    sta_s = settings.sta_s or _round(min(usual_sta_s, (settings.lta_s or math.inf) / 5))
    n = array.n_stations
    derived = DetectSettings(
        low_hz=low_hz,
        high_hz=high_hz,
        sta_s=sta_s,
        lta_s=_round(30 * sta_s),
        off_s=_round(2 * sta_s),
        min_duration_s=_round(1.5 * sta_s),
        min_stations=max(n if n < 3 else 2 if n == 3 else 3, round(0.8 * math.sqrt(n)), 1),
        coincidence_s=_round(max(crossing_s / 3, 2 * sta_s)),
        pre_s=_round(max(crossing_s / 2, 10 * sta_s)),
        post_s=_round(max(crossing_s / 2, 10 * sta_s)),
    )
    given = {name: value for name, value in asdict(settings).items() if value is not None}
    values = asdict(replace(derived, **given))
    trigger = TriggerParameters(*(values[name] for name in TriggerParameters.__struct_fields__))
    network = NetworkParameters(*(values[name] for name in NetworkParameters.__struct_fields__))
    if trigger.low_hz >= trigger.high_hz:
        raise SeisDeskError(
            f"The detection band, {low_hz:g} to {high_hz:g} Hz, is empty: low_hz must be the lower."
        )
    if trigger.lta_s <= trigger.sta_s * trigger.on_ratio:
        raise SeisDeskError(
            f"With an STA of {sta_s:g} s and an LTA of {trigger.lta_s:g} s, STA/LTA cannot reach"
            f" {trigger.on_ratio:g}: lengthen the LTA or lower R_on."
        )
    return trigger, network


def describe(trigger: TriggerParameters, network: NetworkParameters) -> str:
    return (
        f"{trigger.low_hz:g}–{trigger.high_hz:g} Hz, STA {trigger.sta_s:g} s,"
        f" LTA {trigger.lta_s:g} s, R_on {trigger.on_ratio:g},"
        f" R_on/R_off {trigger.on_off_ratio:g}, T_off {trigger.off_s:g} s,"
        f" T_min {trigger.min_duration_s:g} s, N_min {network.min_stations}"
        f" within {network.coincidence_s:g} s, T_pre {network.pre_s:g} s,"
        f" T_post {network.post_s:g} s"
    )


def _round(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    nearest = min(_LADDER, key=lambda rung: abs(math.log(rung * decade / value)))
    return float(f"{nearest * decade:.2g}")
