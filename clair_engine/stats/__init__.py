"""Distributions, fits and tests."""
