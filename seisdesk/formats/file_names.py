"""File names that mean the same on every system."""

import re

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)


def unreserved(name: str) -> str:
    """Windows takes `AUX`, and `AUX.EHZ.sac` too, for a device."""
    return f"_{name}" if _DEVICE.match(name) else name
