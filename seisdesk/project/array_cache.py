"""Large float32 arrays, kept between runs in a folder of the project's cache."""

import os
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from seisdesk.formats.atomic import replacing
from seisdesk.model import Floats, SeisDeskError


class ArrayCache:
    """Drops what was used longest ago. A file that is lost or damaged only costs a miss.

    Once it has handed out `memory_bytes`, further arrays are mapped from their files. The first
    are not, since each mapping holds a file open.
    """

    def __init__(
        self, folder: Path, disk_bytes: int = 4 << 30, memory_bytes: int = 256 << 20
    ) -> None:
        self._folder, self._disk_bytes, self._memory_left = folder, disk_bytes, memory_bytes

    def fetch(self, key: str, shape: tuple[int, ...], compute: Callable[[], Floats]) -> Floats:
        path = self._folder / f"{key}.f32"
        values = self._mapped(path, shape)
        if values is None:
            values = np.ascontiguousarray(compute(), np.float32)
            with suppress(OSError, SeisDeskError):
                self._make_room(values.nbytes)
                with replacing(path) as draft, draft.open("wb") as file:
                    file.write(values.data)
                    file.write(_checksum(values))
                values = np.memmap(path, np.float32, "r", shape=shape)
        self._memory_left -= values.nbytes
        return np.array(values) if self._memory_left >= 0 else values

    def _mapped(self, path: Path, shape: tuple[int, ...]) -> Floats | None:
        with suppress(OSError, ValueError):
            stored = np.memmap(path, np.float32, "r")
            values = stored[:-1].reshape(shape)
            if stored[-1:].tobytes() == _checksum(values):
                with suppress(OSError):
                    os.utime(path)
                return values
        return None

    def _make_room(self, total: int) -> None:
        files = []
        for path in self._folder.glob("*.f32"):
            with suppress(OSError):
                files.append((path.stat(), path))
        for status, path in sorted(files, key=lambda each: -each[0].st_mtime_ns):
            total += status.st_size
            if total > self._disk_bytes:
                with suppress(OSError):
                    path.unlink()


def _checksum(values: Floats) -> bytes:
    return zlib.crc32(values.data).to_bytes(4, "little")
