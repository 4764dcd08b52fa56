"""The Catalog workspace's own commands."""

from seisdesk.gui.actions import Command

COMMANDS: tuple[Command, ...] = (
    Command("catalog.open", "Open the selected event in Pick", "Catalog", ("O",), "select"),
)
