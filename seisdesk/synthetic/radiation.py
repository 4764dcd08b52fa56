"""The far field of a double couple.

It shares no code with `source.double_couple` on purpose: a mechanism that is recovered from a
synthetic survey then checks the signs and conventions of both.
"""

import numpy as np

from .survey import Source


def radiation(source: Source, azimuth_deg: float, takeoff_deg: float) -> tuple[float, float, float]:
    """The P, SV and SH coefficients (Aki and Richards 2002, eq. 4.88).

    P is positive along the ray, SV towards a greater take-off angle, SH towards a greater azimuth.
    """
    angles = np.radians([source.strike_deg, source.dip_deg, source.rake_deg])
    (sin_s, sin_d, sin_r), (cos_s, cos_d, cos_r) = np.sin(angles), np.cos(angles)
    # Vectors are north, east, down.
    along_strike = np.array([cos_s, sin_s, 0.0])
    up_dip = np.array([cos_d * sin_s, -cos_d * cos_s, -sin_d])
    normal = np.array([-sin_d * sin_s, sin_d * cos_s, -cos_d])
    slip = cos_r * along_strike + sin_r * up_dip
    angles = np.radians([azimuth_deg, takeoff_deg])
    (sin_a, sin_i), (cos_a, cos_i) = np.sin(angles), np.cos(angles)
    ray = np.array([sin_i * cos_a, sin_i * sin_a, cos_i])
    motion = (ray @ normal) * slip + (ray @ slip) * normal
    sv, sh = (cos_i * cos_a, cos_i * sin_a, -sin_i), (-sin_a, cos_a, 0.0)
    return float(motion @ ray), float(motion @ sv), float(motion @ sh)
