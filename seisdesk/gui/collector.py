"""Collecting Python's cycles on the GUI thread, in pauses too short to notice."""

import gc
import sys
import time

from PySide6.QtCore import QObject, QTimer

_EVERY_MS = 200
_LONGEST_S = 0.015


class Collector(QTimer):
    """Stands in for the automatic collector, which would destroy Qt objects on any thread.

    A pass takes as long as there are objects to visit, so those that will last are set aside:
    whatever an import has made, and whatever has survived a slow pass.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=_EVERY_MS)
        self._modules = 0
        self._sweep_wanted = False
        self.timeout.connect(self._collect)
        gc.disable()
        self.start()

    def sweep_soon(self) -> None:
        """Have the next pass visit what was set aside too, as a closed project is among it."""
        self._sweep_wanted = True

    def _collect(self) -> None:
        if self._sweep_wanted:
            self._sweep_wanted = False
            gc.unfreeze()
            _collect(2)
        elif self._modules != len(sys.modules):
            self._modules = len(sys.modules)
            gc.freeze()
        else:
            counts = enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
            if due := [generation for generation, (count, limit) in counts if count > limit]:
                _collect(due[-1])


def _collect(generation: int) -> None:
    began = time.thread_time()
    gc.collect(generation)
    if time.thread_time() - began > _LONGEST_S:
        gc.freeze()
