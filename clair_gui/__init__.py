"""The Clair desktop application."""
