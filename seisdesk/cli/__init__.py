"""The `seisdesk` command: one module a command, each a thin call of a workflow.

`app` lists the commands and `terminal` is how they speak. A command imports its workflow only when
it runs, which keeps `--help` quick.
"""

from .app import main

__all__ = ["main"]
