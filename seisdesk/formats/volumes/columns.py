"""Where a file's columns of nodes stand, and which of them surround any place."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats, SeisDeskError
from seisdesk.model.geodesy import LocalFrame, distance_azimuth, wrapped_deg

Neighbours = tuple[NDArray[np.intp], Floats]
"""For each place, a row of the columns round it and a row of their weights."""
Mapping = Callable[[Floats, Floats], tuple[Floats, Floats]]


class Columns(NamedTuple):
    latitudes: Floats
    longitudes: Floats
    step_km: float
    """The finest spacing."""
    around: Callable[[Floats, Floats], Neighbours]
    """Takes latitudes and longitudes. A place outside gets the columns at the edge."""


def bracket(axis: Floats, x: Floats) -> Neighbours:
    """On an axis in any order."""
    order = np.argsort(axis)
    if len(axis) < 2 or not (np.diff(axis[order]) > 0).all():
        raise SeisDeskError("each axis of a 3-D model needs two or more positions, all different")
    position = np.interp(x, axis[order], np.arange(len(axis)))
    below = np.minimum(position.astype(np.intp), len(axis) - 2)
    part = position - below
    return order[np.column_stack([below, below + 1])], np.column_stack([1 - part, part])


def lattice(x: Floats, y: Floats, to_degrees: Mapping, from_degrees: Mapping) -> Columns:
    """Columns at each x and y of some projection, with y running fastest."""

    def around(latitudes: Floats, longitudes: Floats) -> Neighbours:
        own_x, own_y = from_degrees(latitudes, longitudes)
        (i, u), (j, v) = bracket(x, own_x), bracket(y, own_y)
        indices, weights = i[:, :, None] * len(y) + j[:, None], u[:, :, None] * v[:, None]
        return indices.reshape(-1, 4), weights.reshape(-1, 4)

    for axis in (x, y):
        bracket(axis, axis)
    latitudes, longitudes = to_degrees(*np.meshgrid(x, y, indexing="ij"))
    _require_degrees(latitudes, longitudes)
    lines = (np.s_[:, len(y) // 2], np.s_[len(x) // 2])
    steps = (_steps_km(latitudes[line], longitudes[line]).min() for line in lines)
    return Columns(latitudes.ravel(), longitudes.ravel(), float(min(steps)), around)


def geographic(longitudes: Floats, latitudes: Floats) -> Columns:
    """A lattice of meridians and parallels, which may cross 180°."""
    _require_degrees(latitudes, longitudes)
    middle = LocalFrame.around(0.0, longitudes).longitude

    def turned(longitude: Floats) -> Floats:
        return wrapped_deg(longitude - middle)

    if np.ptp(turned(longitudes)) > 180:
        raise SeisDeskError("it spans over half the globe; cut it to the region of the network")
    return lattice(
        turned(longitudes), latitudes, lambda x, y: (y, x + middle), lambda y, x: (turned(x), y)
    )


def scattered(latitudes: Floats, longitudes: Floats) -> Columns:
    """Columns in any pattern, such as a turned grid, joined into triangles."""
    from scipy.spatial import Delaunay, KDTree, QhullError

    frame = LocalFrame.around(latitudes, longitudes)
    points = np.column_stack(frame.to_km(latitudes, longitudes))
    try:
        mesh, tree = Delaunay(points), KDTree(points)
    except QhullError as error:
        raise SeisDeskError("its nodes lie along one line and cover no area") from error

    def around(latitude: Floats, longitude: Floats) -> Neighbours:
        places = np.column_stack(frame.to_km(latitude, longitude))
        triangle = mesh.find_simplex(places)
        affine = mesh.transform[triangle]
        first = np.einsum("nij,nj->ni", affine[:, :2], places - affine[:, 2])
        indices, weights = mesh.simplices[triangle], np.column_stack([first, 1 - first.sum(axis=1)])
        outside = triangle < 0
        indices[outside], weights[outside] = tree.query(places[outside], [1])[1], 1 / 3
        return indices, weights

    step_km = np.percentile(tree.query(points, [2])[0], 10)
    return Columns(latitudes, longitudes, float(step_km), around)


def _steps_km(latitudes: Floats, longitudes: Floats) -> Floats:
    return distance_azimuth(latitudes[:-1], longitudes[:-1], latitudes[1:], longitudes[1:])[0]


def _require_degrees(latitudes: Floats, longitudes: Floats) -> None:
    if not (np.isfinite(longitudes).all() and (np.abs(latitudes) <= 90).all()):
        raise SeisDeskError("its nodes are not at latitudes and longitudes in degrees")
