"""Fetching, crawling and web search."""
