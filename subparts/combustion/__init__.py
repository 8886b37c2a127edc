"""Subpart C: general stationary fuel combustion (§§ 98.30 to 98.38)."""
