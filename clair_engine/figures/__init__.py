"""Charts, drawings and pages, without Qt. The window paints with this same code."""
