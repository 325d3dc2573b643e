"""Named items with their recipes, and the .clair file."""
