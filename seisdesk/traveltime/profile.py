"""A velocity model made ready for `rays`: without its sea, flattened, and with levels tabulated."""

import math
from itertools import pairwise

import numpy as np

from seisdesk.model import Floats, VelocityModel

from .compiling import kernel
from .rays import BOTTOM, DEPTH, LAYER, LEAST, LEGS, SLOWNESS, SPEED, TOP, VELOCITY, cross, speed_at

_HIGHEST_KM, _DEEPEST_KM = -10.0, 800.0
"""The earth is curved at least between these depths; beyond, flat half-spaces go on."""

_THICKEST_KM = 100.0
"""A flattened layer this thick is linear in velocity to 3 parts in 100,000."""

_LEVEL_SPACING = 0.03
"""In the cosine of the angle at a layer's top: close enough to sample each fold of a branch."""


def rock(model: VelocityModel) -> Floats:
    """Rows of depth, Vp and Vs from the seafloor down.

    The top of the rock then extends upwards, so a station shallower than the model's seafloor
    stands on rock. In a fluid further down, such as the sea under an ice shelf, S travels as P.
    """
    rows = np.array([model.depth_km, model.vp, model.vs], dtype=float).T
    rows = rows[np.argmax(rows[:, 2] > 0) :]
    rows[:, 2] = np.where(rows[:, 2] > 0, rows[:, 2], rows[:, 1])
    return rows


@kernel
def flattened(depth_km: float, radius_km: float) -> tuple[float, float]:
    """The depth in the flat earth with the same travel times, and the factor on its velocities."""
    if math.isinf(radius_km):
        return depth_km, 1.0
    fraction = min(depth_km / radius_km, 0.99)
    return -radius_km * math.log1p(-fraction), 1 / (1 - fraction)


def flat_layers(rock_rows: Floats, column: int, radius_km: float) -> Floats:
    """The `layers` for one column of velocities. Their depths are the same for P and S."""
    rows = np.vstack([rock_rows[0], rock_rows, rock_rows[-1]])
    rows[0, 0], rows[-1, 0] = min(_HIGHEST_KM, rows[0, 0]), max(_DEEPEST_KM, rows[-1, 0])
    layers = []
    for upper, lower in pairwise(rows):
        if (thickness := lower[0] - upper[0]) < 1e-9:
            continue
        # Flattening bends a linear gradient; the steeper it is, the thinner the pieces must be.
        steepness = np.abs(np.log(lower[1:] / upper[1:])).max() / thickness
        bend = math.sqrt(1 + radius_km * steepness) if math.isfinite(radius_km) else 0.0
        pieces = max(1, math.ceil(thickness * bend / _THICKEST_KM))
        nodes = []
        for depth, speed in np.linspace(upper, lower, pieces + 1)[:, [0, column]]:
            flat_depth, factor = flattened(depth, radius_km)
            nodes.append((flat_depth, speed * factor))
        layers += [
            (z1, z2, v1, (v2 - v1) / (z2 - z1)) for (z1, v1), (z2, v2) in pairwise(nodes) if z2 > z1
        ]
    top, _, top_speed, _ = layers[0]
    last_top, bottom, speed, gradient = layers[-1]
    bottom_speed = speed + gradient * (bottom - last_top)
    return np.array([(-1e5, top, top_speed, 0.0), *layers, (bottom, 1e5, bottom_speed, 0.0)])


def upside_down(layers: Floats) -> Floats:
    top, bottom, speed, gradient = layers[::-1].T
    return np.column_stack([-bottom, -top, speed + gradient * (bottom - top), -gradient])


def turning_levels(layers: Floats) -> Floats:
    """The `levels`: the top of each rise in velocity, and samples through each rising gradient."""
    found = []
    above = math.inf
    for layer, (top, bottom, upper, gradient) in enumerate(layers):
        lower = upper + gradient * (bottom - top)
        if lower > upper:
            widest = math.sqrt(1 - (upper / lower) ** 2)
            cosines = np.linspace(0, widest, math.ceil(widest / _LEVEL_SPACING) + 1)[:-1]
            speeds = upper / np.sqrt(1 - cosines**2)
            found += [(layer, top + (v - upper) / gradient, v, 1 / v) for v in speeds]
            found.append((layer, bottom, lower, 1 / lower))
        elif upper > above * (1 + 1e-12):
            found.append((layer, top, upper, 1 / upper))
        above = lower
    levels = np.zeros((len(found), LEGS + 2 * len(layers)))
    levels[:, :LEAST] = np.reshape(found, (-1, LEAST))
    levels[::-1, LEAST] = np.minimum.accumulate(levels[::-1, SLOWNESS])
    _tabulate_legs(layers, levels)
    return levels


@kernel
def _tabulate_legs(layers: Floats, levels: Floats) -> None:
    """Sum upwards from each level, as far as its ray can go."""
    for k in range(len(levels)):
        p, own = levels[k, SLOWNESS], int(levels[k, LAYER])
        thickness = levels[k, DEPTH] - layers[own, TOP]
        x, tau = cross(p, thickness, layers[own, SPEED], levels[k, VELOCITY])
        for layer in range(own - 1, -1, -1):
            levels[k, LEGS + 2 * layer], levels[k, LEGS + 2 * layer + 1] = x, tau
            bottom = layers[layer, BOTTOM]
            lower = speed_at(layers, layer, bottom)
            more_x, more_tau = cross(p, bottom - layers[layer, TOP], layers[layer, SPEED], lower)
            x, tau = x + more_x, tau + more_tau
