"""The user's own folder: preferences, the demo, and projects made for loose files."""

import os
from pathlib import Path

import platformdirs


def home_folder() -> Path:
    """`SEISDESK_HOME`, else the platform's place for an application's data."""
    return Path(os.environ.get("SEISDESK_HOME") or platformdirs.user_data_dir("seisdesk", False))


def demo_home(*, land: bool) -> Path:
    """Where a demo is built unless another folder is given."""
    return home_folder() / ("land-demo" if land else "demo")
