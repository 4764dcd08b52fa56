"""The Source workspace's own commands."""

from seisdesk.gui.actions import Command

COMMANDS: tuple[Command, ...] = (
    Command("mechanism.store", "Store the mechanism's solution", "Source", ("M",), "mechanism"),
    Command("spectrum.store", "Store the spectral Mw", "Source", group="spectrum"),
    Command("spectrum.adopt_q", "Adopt the spectral ratio's Q", "Source", group="spectrum"),
    Command("similar.families", "Find families of similar events", "Source", group="similar"),
    Command("similar.transfer", "Transfer picks to similar events", "Source", group="similar"),
)
