"""WGS84 geometry for use inside kernels, where pyproj cannot be called.

Points are earth-centred vectors in km, so the poles and 180° are no special cases.
"""

import math

from seisdesk.model.geodesy import EARTH_RADIUS_KM

from .compiling import kernel, routine

Vector = tuple[float, float, float]

EQUATOR_KM = 6378.137
_ECCENTRICITY_2 = 0.00669437999014


@kernel
def frame(latitude: float, longitude: float) -> tuple[Vector, Vector, Vector]:
    """A point at sea level, and the unit vectors east and north there."""
    sin_lat, cos_lat = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))
    sin_lon, cos_lon = math.sin(math.radians(longitude)), math.cos(math.radians(longitude))
    normal = EQUATOR_KM / math.sqrt(1 - _ECCENTRICITY_2 * sin_lat * sin_lat)
    ring = normal * cos_lat
    return (
        (ring * cos_lon, ring * sin_lon, normal * (1 - _ECCENTRICITY_2) * sin_lat),
        (-sin_lon, cos_lon, 0.0),
        (-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
    )


@routine
def bearing(origin: tuple[Vector, Vector, Vector], to: Vector) -> Vector:
    """Distance (km) from a `frame` to a point, and the sine and cosine of the azimuth.

    The arc over the chord is within 2 m of the geodesic at 400 km. At no distance, the sine and
    the cosine are both 0.
    """
    point, east, north = origin
    x, y, z = to[0] - point[0], to[1] - point[1], to[2] - point[2]
    eastward = x * east[0] + y * east[1]
    northward = x * north[0] + y * north[1] + z * north[2]
    level = max(math.sqrt(eastward * eastward + northward * northward), 1e-12)
    half_chord = math.sqrt(x * x + y * y + z * z) / (2 * EARTH_RADIUS_KM)
    distance = 2 * EARTH_RADIUS_KM * math.asin(min(half_chord, 1.0))
    return distance, eastward / level, northward / level


@routine
def moved(
    latitude: float, longitude: float, east_km: float, north_km: float
) -> tuple[float, float]:
    """Latitude and longitude after a step that is short beside the earth's radius."""
    point, east, north = frame(latitude, longitude)
    x = point[0] + east_km * east[0] + north_km * north[0]
    y = point[1] + east_km * east[1] + north_km * north[1]
    z = point[2] + north_km * north[2]
    ring = (1 - _ECCENTRICITY_2) * math.sqrt(x * x + y * y)
    return math.degrees(math.atan2(z, ring)), math.degrees(math.atan2(y, x))
