"""The standard earth models, from ObsPy's files, and a user's model continued down to the core."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import numpy as np

from seisdesk.model import Floats, VelocityModel

from .profile import rock

STANDARD_MODELS = {
    "ak135": "ak135.tvel",
    "iasp91": "iasp91.tvel",
    "jb": "jb.nd",
    "herrin": "herrin.nd",
}
"""Kennett, Engdahl and Buland 1995; Kennett and Engdahl 1991; Jeffreys and Bullen; Herrin 1968."""

CONTINUATION = "ak135"

_LOWER_MANTLE_KM = 1000.0
NEAR_CORE_KM = 2700.0
_MOHO_KM = 35.0


@cache
def standard_model(name: str) -> VelocityModel:
    """The crust and the mantle. ObsPy itself is not imported, which would take long."""
    path = Path(str(distribution("obspy").locate_file("obspy/taup/data"))) / STANDARD_MODELS[name]
    lines = [line.split() for line in path.read_text("utf-8").splitlines()]
    rows = np.array([line[:3] for line in lines if line and line[0][0].isdigit()], dtype=float)
    return _model(name, _above_core(rows))


def is_whole_earth(model: VelocityModel) -> bool:
    """Whether a model reaches the lower mantle, and so was made for distant readings."""
    return model.depth_km[-1] > _LOWER_MANTLE_KM


def down_to_core(model: VelocityModel) -> VelocityModel:
    """The model's rock, and ak135 under both its last row and ak135's Moho, but never slower."""
    if is_whole_earth(model):
        rows = _above_core(np.array([model.depth_km, model.vp, model.vs], dtype=float).T)
        model = _model(model.name, rows)
    own = rock(model)
    if own[-1, 0] < NEAR_CORE_KM:
        mantle = rock(standard_model(CONTINUATION))
        join_km = max(own[-1, 0], _MOHO_KM)
        top = [join_km, *(np.interp(join_km + 1e-9, mantle[:, 0], mantle[:, k]) for k in (1, 2))]
        below = np.vstack([top, mantle[mantle[:, 0] > join_km]])
        own = np.vstack([own, [join_km, *own[-1, 1:]], np.maximum(below, own[-1])])
    return _model(model.name, own)


def _above_core(rows: Floats) -> Floats:
    liquid = (rows[:, 2] == 0) & (rows[:, 0] > _LOWER_MANTLE_KM)
    return rows[: np.argmax(liquid)] if liquid.any() else rows


def _model(name: str, rows: Floats) -> VelocityModel:
    depth_km, vp, vs = map(tuple, rows.T.tolist())
    return VelocityModel(name, depth_km, vp, vs)
