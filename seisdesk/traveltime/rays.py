"""First arrivals through flat layers of constant gradient (after Hirata 1985, 4-2).

A ray of parameter p that covers a distance X takes the time τ(p) + pX. If it turns at a level of
velocity 1/p and X falls short of the distance x, it can run along that level for the rest, and
τ + px is still the time of a real path: a head wave, or a wave diffracted into a shadow. So the
first arrival is the least of the direct ray, such paths along the tabulated levels, and the
turning rays between two levels whose X lie on either side of x. Rays that turn above both ends,
under a fast lid, are found by the same search in the mirrored model.
"""

import math

from seisdesk.model import Floats

from .compiling import inlined, routine

TOP, BOTTOM, SPEED, GRADIENT = range(4)
"""The columns of `layers`. Depth and speed are those at the layer's top."""

LAYER, DEPTH, VELOCITY, SLOWNESS, LEAST, LEGS = range(6)
"""The columns of `levels`. `LEAST` is the least slowness from there down, and from `LEGS` on come
X and τ from the bottom of each layer to the level."""

Point = tuple[int, float, float]
"""A layer's index, a depth in it and the velocity there."""

Ray = tuple[float, float]
"""A time and a ray parameter."""

_TOLERANCE = 1e-6
"""Of the distance. The time is stationary in p, so its own error is far smaller."""


@inlined
def cosine(p: float, velocity: float) -> float:
    """Of the angle of incidence; just above 0 for a level ray, so that it can be divided by."""
    return math.sqrt(max(1 - p * p * velocity * velocity, 1e-15))


@inlined
def cross(p: float, thickness: float, upper: float, lower: float) -> tuple[float, float]:
    """X and τ across one layer, given its two velocities; exact for any gradient, even none."""
    c1, c2 = cosine(p, upper), cosine(p, lower)
    spread = (upper + lower) / (c1 + c2)
    k = spread * (1 + c1 * c2) / (upper * upper + lower * lower * c1 * c1)
    w = k * (lower - upper)
    w2 = w * w
    excess = w2 * (1 / 3 + w2 * (1 / 5 + w2 / 7)) if w2 < 1e-3 else math.atanh(w) / w - 1
    return p * thickness * spread, thickness * k * (c1 * c2 + excess)


@inlined
def speed_at(layers: Floats, layer: int, depth: float) -> float:
    return layers[layer, SPEED] + layers[layer, GRADIENT] * (depth - layers[layer, TOP])


@inlined
def point_at(layers: Floats, depth: float) -> Point:
    """A depth on an interface belongs to the layer above."""
    layer = 0
    while layer < len(layers) - 1 and layers[layer, BOTTOM] < depth:
        layer += 1
    return layer, depth, speed_at(layers, layer, depth)


@inlined
def mirrored(layers: Floats, point: Point) -> Point:
    return len(layers) - 1 - point[0], -point[1], point[2]


@routine
def leg(layers: Floats, levels: Floats, k: int, point: Point) -> tuple[float, float]:
    """X and τ from a point down to level k, for the ray that turns there."""
    layer, depth, speed = point
    p = levels[k, SLOWNESS]
    if layer == levels[k, LAYER]:
        return cross(p, levels[k, DEPTH] - depth, speed, levels[k, VELOCITY])
    bottom = layers[layer, BOTTOM]
    x, tau = cross(p, bottom - depth, speed, speed_at(layers, layer, bottom))
    return x + levels[k, LEGS + 2 * layer], tau + levels[k, LEGS + 2 * layer + 1]


@inlined
def _piece(layers: Floats, layer: int, upper: Point, lower: Point) -> tuple[float, float, float]:
    """Thickness and end velocities of the part of a layer that lies between two points."""
    top, bottom = max(layers[layer, TOP], upper[1]), min(layers[layer, BOTTOM], lower[1])
    return bottom - top, speed_at(layers, layer, top), speed_at(layers, layer, bottom)


@routine
def _between(layers: Floats, p: float, upper: Point, lower: Point) -> tuple[float, float]:
    x = tau = 0.0
    for layer in range(upper[0], lower[0] + 1):
        thickness, v1, v2 = _piece(layers, layer, upper, lower)
        more_x, more_tau = cross(p, thickness, v1, v2)
        x, tau = x + more_x, tau + more_tau
    return x, tau


@inlined
def grazing(layers: Floats, upper: Point, lower: Point) -> tuple[float, float, float]:
    """The highest velocity between two points, and X and τ of the direct ray level in it."""
    fastest = 0.0
    for layer in range(upper[0], lower[0] + 1):
        _, v1, v2 = _piece(layers, layer, upper, lower)
        fastest = max(fastest, max(v1, v2))
    x, tau = _between(layers, 1 / fastest, upper, lower)
    return fastest, x, tau


@routine
def direct(layers: Floats, upper: Point, lower: Point, fastest: float, distance: float) -> Ray:
    """The ray that does not turn, for a distance short of the grazing ray's.

    X is concave in the tangent of the angle where the rock is fastest, so Newton's method rises
    to the root from the straight line's tangent and never overshoots.
    """
    tangent = distance / (lower[1] - upper[1])
    for _ in range(60):
        cos = 1 / math.sqrt(1 + tangent * tangent)
        p = tangent * cos / fastest
        x = slope = 0.0
        for layer in range(upper[0], lower[0] + 1):
            thickness, v1, v2 = _piece(layers, layer, upper, lower)
            c1, c2 = cosine(p, v1), cosine(p, v2)
            rate = thickness * (v1 + v2) / ((c1 + c2) * c1 * c2)
            x, slope = x + p * rate * c1 * c2, slope + rate
        tangent += (distance - x) * fastest / (slope * cos * cos * cos)
        # The step just taken squares the error.
        if (distance - x) ** 2 <= _TOLERANCE * distance * distance:
            break
    p = tangent / (math.sqrt(1 + tangent * tangent) * fastest)
    return p * distance + _between(layers, p, upper, lower)[1], p


@routine
def _dive(layers: Floats, p: float, upper: Point, lower: Point, layer: int) -> tuple[float, float]:
    """X and τ of a ray that turns in a layer, at or under the lower point."""
    depth = layers[layer, TOP] + (1 / p - layers[layer, SPEED]) / layers[layer, GRADIENT]
    x, tau = _between(layers, p, upper, lower)
    below_x, below_tau = _between(layers, p, lower, (layer, max(depth, lower[1]), 1 / p))
    return x + 2 * below_x, tau + 2 * below_tau


@routine
def _turning(
    layers: Floats,
    upper: Point,
    lower: Point,
    layer: int,
    bracket: tuple[float, float, float, float],
    distance: float,
) -> Ray:
    """The turning ray between one that falls short and one that overshoots, each given by p and X.

    False position (Illinois) works on the vertical slowness at the start of the bracket, which
    takes the square-root singularity out of X.
    """
    start, short, end, long = bracket
    low, high = 0.0, math.sqrt(start * start - end * end)
    short, long = short - distance, long - distance
    p, tau, last = start, 0.0, 0.0
    for _ in range(40):
        vertical = (low * long - high * short) / (long - short)
        p = math.sqrt(start * start - vertical * vertical)
        x, tau = _dive(layers, p, upper, lower, layer)
        miss = x - distance
        if abs(miss) * (start - end) <= _TOLERANCE * distance * start / 100:
            break
        if miss < 0:
            low, short, long = vertical, miss, long / 2 if last < 0 else long
        else:
            high, long, short = vertical, miss, short / 2 if last > 0 else short
        last = miss
    return p * distance + tau, p


@routine
def deeper(
    layers: Floats,
    levels: Floats,
    span: tuple[int, int],
    source: Point,
    receiver: Point,
    legs: tuple[Floats, Floats],
    graze: tuple[float, float, float],
    distance: float,
    to_beat: float,
    refine: bool,
) -> Ray:
    """The first path that goes below both ends, if it takes less than `to_beat`.

    `span` is the range of `levels` to search. `legs` holds X and τ of each `leg` from the source
    and from the receiver; the source's start as NaN and are filled in as they are needed. Without
    `refine` only paths along the levels are tried, which is cheap and rules out most brackets.
    """
    upper, lower = (source, receiver) if source[1] < receiver[1] else (receiver, source)
    from_source, from_receiver = legs
    best, best_p = to_beat, 0.0
    fastest, last_x, last_tau = graze
    last_layer = lower[0] if lower[2] >= fastest else -1
    for k in range(span[0], span[1]):
        layer, p = int(levels[k, LAYER]), levels[k, SLOWNESS]
        if layer < lower[0] or levels[k, DEPTH] < lower[1] or levels[k, VELOCITY] < fastest:
            continue
        if math.isnan(from_source[2 * k]):
            from_source[2 * k], from_source[2 * k + 1] = leg(layers, levels, k, source)
        x = from_source[2 * k] + from_receiver[2 * k]
        tau = from_source[2 * k + 1] + from_receiver[2 * k + 1]
        start = 1 / fastest
        if x <= distance:
            if p * distance + tau < best:
                best, best_p = p * distance + tau, p
        elif refine and p < start and layers[layer, SPEED] < levels[k, VELOCITY]:
            if layer != last_layer:
                # The branch starts inside the layer, as it does under a low-velocity zone.
                last_x, last_tau = _dive(layers, start, upper, lower, layer)
            bound = start * last_x + last_tau + p * (distance - last_x)
            if last_x <= distance and bound < best:
                time, p = _turning(layers, upper, lower, layer, (start, last_x, p, x), distance)
                if time < best:
                    best, best_p = time, p
        if tau + levels[k, LEAST] * distance >= best:
            break
        fastest, last_x, last_tau, last_layer = levels[k, VELOCITY], x, tau, layer
    return best, best_p
