"""Crawling and searching the web."""

from clair_gui.dialogs.command import Command

COMMANDS: list[Command] = []
