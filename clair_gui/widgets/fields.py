"""Options that several panes and dialogs offer."""

from dataclasses import replace

from clair_gui.widgets.form import Field

SEED = Field("seed", "Seed", 0, "The same seed makes the same random choices.")
RARE_SEED = replace(SEED, rare=True)
DISTANCES = {"inverse": "1 / weight", "complement": "1 − weight", "log": "−ln weight", "weight": "weight"}
LENGTHS = {"hops": "1, whatever its weight", **DISTANCES}
