"""The Source workspace's own commands."""

from seisdesk.gui.actions import Command

COMMANDS: tuple[Command, ...] = (
    Command("mechanism.store", "Store the mechanism's solution", "Source", ("M",), "mechanism"),
)
