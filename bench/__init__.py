"""Measurements, and the scripts behind the figures and lists in docs/. Not part of the wheel."""
