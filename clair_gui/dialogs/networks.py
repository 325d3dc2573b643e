"""Opening, building, deriving and generating networks."""

from clair_gui.dialogs.command import Command

COMMANDS: list[Command] = []
