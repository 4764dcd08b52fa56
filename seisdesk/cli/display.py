"""Whether a window can be opened, found out without Qt, which aborts the process if it cannot."""

import ctypes
import os
import socket
import sys
import threading
from pathlib import Path

from seisdesk.model import SeisDeskError

from .system_packages import advice, missing_packages

_ANSWER_WITHIN_S = 5.0


def find_platform() -> str | None:
    """The Qt platform that a window would use, or `None` if no display answers.

    Any but X11 and Wayland that `QT_QPA_PLATFORM` names is taken on trust.
    """
    chosen = os.environ.get("QT_QPA_PLATFORM")
    if sys.platform != "linux":
        return chosen or sys.platform
    for entry in (chosen or "wayland;xcb").split(";"):
        platform = entry.partition(":")[0]
        if platform.startswith("wayland"):
            if _wayland_answers():
                return "wayland"
        elif platform != "xcb" or _x11_answers():
            return platform
    return None


def why_no_display() -> str:
    names = [name for name in ("WAYLAND_DISPLAY", "DISPLAY") if os.environ.get(name)]
    silent = " and ".join(f"{name}={os.environ[name]}" for name in names)
    return f"No display answers at {silent}" if silent else "There is no display"


def require_libraries(platform: str = "offscreen") -> None:
    if packages := missing_packages(platform):
        raise SeisDeskError(f"Qt cannot start. {advice(packages)}")


def _wayland_answers() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    if not name:
        return False
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(_ANSWER_WITHIN_S)
        try:
            connection.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)))
        except OSError:
            return False
    return True


def _x11_answers() -> bool:
    """Connect as Qt would, so that a display that refuses this user counts as none."""
    if not os.environ.get("DISPLAY"):
        return False
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # There is no telling, and `require_libraries` will name the package.
    xcb.xcb_connect.restype = ctypes.c_void_p
    answered = threading.Event()

    def connect() -> None:
        # The connection stays open: an X server whose last client leaves starts afresh, and
        # would turn Qt away while it does.
        if not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None))):
            answered.set()

    # On a thread, because libxcb waits for ever on a server that has hung.
    attempt = threading.Thread(target=connect, daemon=True)
    attempt.start()
    attempt.join(_ANSWER_WITHIN_S)
    return answered.is_set()
