"""Generating, signing and revising a report."""
