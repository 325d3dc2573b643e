"""Settings."""

from clair_gui.dialogs.command import Command

COMMANDS: list[Command] = []
