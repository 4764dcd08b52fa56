"""The three-dimensional velocity model."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .errors import SeisDeskError
from .geodesy import LocalFrame
from .packing import packed, unpacked
from .record import Floats, Record

Triple = tuple[float, float, float]

MOST_NODES = 8_000_000
"""Of a model that is imported or built."""


@dataclass(frozen=True, eq=False)
class Volume:
    """Velocities (km/s) at the nodes of a regular grid, indexed `[east, north, down]`.

    Node `[0, 0, 0]` is at `corner_km`: east and north of the centre of `frame`, and below sea
    level. Depths follow the curved earth. A `vs` of 0 marks sea or air, whose `vp` is not used.
    A volume equals only itself; compare `digest`s.
    """

    name: str
    frame: LocalFrame
    corner_km: Triple
    spacing_km: Triple
    vp: Floats
    vs: Floats
    ground_km: Floats | None = None
    """The depth of the seafloor or the ground, `[east, north]`, if known better than from `vs`."""

    def __post_init__(self) -> None:
        shape = self.vp.shape
        if len(shape) != 3 or shape != self.vs.shape or min(shape) < 2:
            raise SeisDeskError("a 3-D model needs a Vp and a Vs at 2 × 2 × 2 nodes or more")
        place = (self.frame.longitude, *self.corner_km, *self.spacing_km)
        if not (np.isfinite(place).all() and abs(self.frame.latitude) <= 90):
            raise SeisDeskError("a 3-D model needs a finite position and spacing")
        if min(self.spacing_km) <= 0:
            raise SeisDeskError("the spacing of a 3-D model's nodes must be positive")
        ground = self.ground_km
        if ground is not None and not (ground.shape == shape[:2] and np.isfinite(ground).all()):
            raise SeisDeskError("a 3-D model's ground needs a depth over every column of nodes")
        self._refuse(~((self.vp >= 0) & (self.vp < 20)), "Vp is not a velocity in km/s")
        sound = (self.vs == 0) | ((self.vs > 0) & (self.vs < self.vp))
        self._refuse(~sound, "Vs is not between 0 and Vp")
        self._refuse(~(self.vs > 0).any(axis=2, keepdims=True), "there is no rock below")

    @property
    def axes_km(self) -> tuple[Floats, Floats, Floats]:
        """The nodes' positions east, north and down."""
        along = zip(self.corner_km, self.spacing_km, self.vp.shape, strict=True)
        east, north, down = (first + step * np.arange(count) for first, step, count in along)
        return east, north, down

    @cached_property
    def surface_km(self) -> Floats | None:
        """`ground_km`, else halfway from the last node of sea or air to the first one of rock.

        None for a model that is rock throughout, and so says nothing of the ground.
        """
        if self.ground_km is not None:
            return self.ground_km
        first = np.argmax(self.vs > 0, axis=2)
        if not first.any():
            return None
        depths_km: Floats = self.corner_km[2] + self.spacing_km[2] * np.maximum(first - 0.5, 0)
        return depths_km

    @cached_property
    def digest(self) -> str:
        """Of everything but the name, at the precision that is stored."""
        place = (self.frame.latitude, self.frame.longitude, *self.corner_km, *self.spacing_km)
        digest = hashlib.sha256(np.array([*place, *self.vp.shape], "<f8").tobytes())
        for values in (self.vp, self.vs, self.ground_km):
            if values is not None:
                digest.update(np.ascontiguousarray(values, "<f4").data)
        return digest.hexdigest()[:32]

    def _refuse(self, wrong: NDArray[np.bool_] | np.bool_, cause: str) -> None:
        if wrong.any():
            node = np.unravel_index(np.argmax(wrong), wrong.shape)
            east, north, down = (axis[i] for axis, i in zip(self.axes_km, node, strict=True))
            raise SeisDeskError(f"{east:g} km east, {north:g} km north, {down:g} km deep: {cause}")


class VolumeHeader(Record, frozen=True):
    """A stored volume without its arrays."""

    name: str
    frame: LocalFrame
    corner_km: Triple
    spacing_km: Triple
    shape: tuple[int, int, int]
    digest: str

    @classmethod
    def of(cls, volume: Volume) -> "VolumeHeader":
        east, north, down = volume.vp.shape
        place = volume.frame, volume.corner_km, volume.spacing_km
        return cls(volume.name, *place, (east, north, down), volume.digest)


class VolumeData(Record, frozen=True):
    """A stored volume's arrays: deflated little-endian float32, with depth running fastest."""

    name: str
    vp: bytes
    vs: bytes
    ground_km: bytes = b""

    @classmethod
    def of(cls, volume: Volume) -> "VolumeData":
        arrays = (each for each in (volume.vp, volume.vs, volume.ground_km) if each is not None)
        return cls(volume.name, *(packed(each, "<f4") for each in arrays))

    def volume(self, header: VolumeHeader) -> Volume:
        vp, vs = (unpacked(each, "<f4").reshape(header.shape) for each in (self.vp, self.vs))
        ground = None
        if self.ground_km:
            ground = unpacked(self.ground_km, "<f4").reshape(header.shape[:2])
        return Volume(
            header.name, header.frame, header.corner_km, header.spacing_km, vp, vs, ground
        )
