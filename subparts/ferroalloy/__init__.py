"""Subpart K: ferroalloy production (§§ 98.110 to 98.118)."""
