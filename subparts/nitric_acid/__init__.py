"""Subpart V: nitric acid production (§§ 98.220 to 98.228)."""
