"""Maps of topics."""
