"""Travel-time tables laid out as JMA2001: `P time S time depth distance`, in s and km."""

import re

import numpy as np

from seisdesk.model import SeisDeskError, VelocityModel
from seisdesk.model.velocity import TimeTable

from .contents import Contents
from .fields import NUMBER
from .source import Source

_ROW = re.compile(rf"\s*P\s*({NUMBER})\s+S\s*({NUMBER})\s+({NUMBER})\s+({NUMBER})\s*")


def recognise(source: Source) -> bool:
    lines = [line for line in source.head_lines[:6] if line.strip()][:2]
    return len(lines) == 2 and all(map(_ROW.fullmatch, lines))


def read(source: Source) -> Contents:
    """One model: the table, with the velocities that its vertical times imply."""
    times: dict[tuple[float, float], tuple[float, float]] = {}
    for line, text in source.lines():
        if row := _ROW.fullmatch(text):
            p_s, s_s, depth_km, distance_km = map(float, row.groups())
            times[depth_km, distance_km] = p_s, s_s
        elif text.strip():
            raise SeisDeskError(f"line {line} is not a P time, an S time, a depth and a distance")
    depths, distances = (tuple(sorted({key[axis] for key in times})) for axis in (0, 1))
    for z in depths:
        for x in distances:
            if (z, x) not in times:
                raise SeisDeskError(f"the table has no times for depth {z:g} km at {x:g} km")
    p, s = (tuple(tuple(times[z, x][k] for x in distances) for z in depths) for k in (0, 1))
    table = TimeTable(depths, distances, p, s)
    vp, vs = (
        tuple(np.round(1 / np.gradient(np.array(each)[:, 0], depths), 3).tolist())
        for each in (p, s)
    )
    return Contents(models=(VelocityModel(source.name, depths, vp, vs, table),))
