"""Samples, stop lists and icons."""
