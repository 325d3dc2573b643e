"""A network or a map as one HTML file that can be explored."""
