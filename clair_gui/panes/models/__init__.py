"""The Models tab."""

PANES: list = []
