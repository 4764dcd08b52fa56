"""Decoded samples, kept in memory up to a fixed size."""

import threading
from collections import OrderedDict
from collections.abc import Hashable

from seisdesk.model import Trace

_ENTRY_BYTES = 512
"""Roughly what a trace costs apart from its samples, so that tiny ones are bounded too."""


class BlockCache:
    """Drops what was used longest ago. The newest entry always stays, however large it is."""

    def __init__(self, limit_bytes: int = 256 << 20) -> None:
        self.limit_bytes = limit_bytes
        self.size_bytes = 0
        self._entries: OrderedDict[Hashable, tuple[list[Trace], int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> list[Trace] | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, traces: list[Trace]) -> None:
        size = _ENTRY_BYTES + sum(_ENTRY_BYTES + trace.samples.nbytes for trace in traces)
        with self._lock:
            if key in self._entries:
                return
            self._entries[key] = traces, size
            self.size_bytes += size
            while self.size_bytes > self.limit_bytes and len(self._entries) > 1:
                self.size_bytes -= self._entries.popitem(last=False)[1][1]
