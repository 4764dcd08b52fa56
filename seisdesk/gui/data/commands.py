"""The Data workspace has no commands of its own: its panels have buttons."""

from seisdesk.gui.actions import Command

COMMANDS: tuple[Command, ...] = ()
