"""`python -m seisdesk` is the `seisdesk` command, and where the frozen application starts."""

import os
import sys
from pathlib import Path

from seisdesk.cli import main

if __name__ == "__main__":
    # A Windows program without a console has no standard streams.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8", errors="replace"))  # noqa: SIM115
    sys.exit(main())
