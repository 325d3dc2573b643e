"""Extractive summaries and their scores."""
