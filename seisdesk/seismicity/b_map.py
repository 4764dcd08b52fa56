"""Maps of b and Mc with distance-weighted events (Tormann et al. 2014; Nakatani's thesis, 5.2)."""

import math

import numpy as np

from seisdesk.model import Floats, Record, SeisDeskError
from seisdesk.model.geodesy import EARTH_RADIUS_KM, LocalFrame, wrapped_deg

from .b_value import BValue, b_value
from .goodness_of_fit import fit_percent, mc_goodness_of_fit
from .histogram import Bins, Histogram
from .statistics_settings import StatisticsSettings

_DEGREE_KM = math.radians(EARTH_RADIUS_KM)
_SPACING_KM, _RADIUS_KM, _DECAY_PER_KM = 20.0, 75.0, 0.07
_EXTENT_KM = 500.0
"""About the length of the trench that those values were chosen for."""
_MOST_NODES = 40_000


class BMap(Record, frozen=True):
    """Values are by latitude, then longitude, and NaN at a node that gives no number.

    Longitudes rise steadily, past 180° if need be.
    """

    latitudes: Floats
    longitudes: Floats
    spacing_km: float
    radius_km: float
    b: Floats
    b_error: Floats
    mc: Floats


def b_map(
    latitude: Floats, longitude: Floats, bins: Bins, width: float, settings: StatisticsSettings
) -> BMap:
    """An event r km from a node weighs 0.7 exp(-0.07 r), scaled with the radius of 75 km.

    The factor 0.7 cancels everywhere, and is left out. There must be at least one event.
    """
    latitudes, longitudes, spacing_km, radius_km = _nodes(latitude, longitude, settings)
    order = np.argsort(latitude)
    latitude, bins = latitude[order], bins[order]
    events = _directions(latitude, longitude[order])
    reach = min(radius_km / EARTH_RADIUS_KM, math.pi)
    decay = _DECAY_PER_KM * _RADIUS_KM / reach
    values = np.full((3, len(latitudes), len(longitudes)), np.nan)
    for row, parallel in enumerate(latitudes):
        band = slice(*np.searchsorted(latitude, parallel + np.degrees([-reach, reach])))
        for column, node in enumerate(_directions(parallel, longitudes)):
            # Not a matrix product, whose threads would take the window's processor.
            cosines = np.einsum("ij,j->i", events[band], node)
            near = np.flatnonzero(cosines >= math.cos(reach))
            if len(near) >= settings.min_events:
                weights = np.exp(-decay * np.arccos(np.minimum(cosines[near], 1)))
                if found := _estimate(Histogram.of(bins[band][near], width, weights), settings):
                    values[:, row, column] = found.b, found.error, found.mc
    return BMap(latitudes, longitudes, spacing_km, radius_km, *values)


def _estimate(histogram: Histogram, settings: StatisticsSettings) -> BValue | None:
    fewest, least_fit = settings.min_events, settings.min_fit_percent
    if settings.mc is None:
        mc = mc_goodness_of_fit(histogram, settings.mc_correction, fewest, least_fit)
        return None if mc is None else b_value(histogram, mc, fewest)
    found = b_value(histogram, settings.mc, fewest)
    return found if found and fit_percent(histogram.above(found.mc), 1)[0] >= least_fit else None


def _nodes(
    latitude: Floats, longitude: Floats, settings: StatisticsSettings
) -> tuple[Floats, Floats, float, float]:
    """Latitudes, longitudes, spacing and radius. A few distant events do not stretch the grid."""
    middle = LocalFrame.around(latitude, longitude).longitude
    unwrapped = wrapped_deg(longitude, middle)
    (south, west), (north, east) = np.percentile([latitude, unwrapped], [1, 99], axis=1)
    east_km = _DEGREE_KM * max(math.cos(math.radians((south + north) / 2)), 1e-6)
    scale = max((north - south) * _DEGREE_KM, (east - west) * east_km, 0.01) / _EXTENT_KM
    scale = 1.0 if 0.5 <= scale <= 2 else float(f"{scale:.1g}")
    spacing_km = settings.map_spacing_km or _SPACING_KM * scale
    spans = (south, north, spacing_km / _DEGREE_KM), (west, east, spacing_km / east_km)
    counts = [math.ceil((high - low) / step) + 2 for low, high, step in spans]
    if math.prod(counts) > _MOST_NODES:
        raise SeisDeskError(
            f"A spacing of {spacing_km:g} km gives {math.prod(counts):,} nodes, and a map holds"
            f" {_MOST_NODES:,}. Widen it in the settings, or select a smaller area."
        )
    latitudes, longitudes = (
        (low + high) / 2 + step * (np.arange(count) - (count - 1) / 2)
        for (low, high, step), count in zip(spans, counts, strict=True)
    )
    radius_km = settings.map_radius_km or _RADIUS_KM * scale
    return latitudes[np.abs(latitudes) <= 90], longitudes, spacing_km, radius_km


def _directions(latitude: Floats, longitude: Floats) -> Floats:
    """Unit vectors from the centre of the earth, one a row."""
    lat, lon = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
