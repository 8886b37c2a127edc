"""Subpart D: electricity generation (§§ 98.40 to 98.48)."""
