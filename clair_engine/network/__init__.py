"""Networks, their formats and measures. Knows nothing of text."""
