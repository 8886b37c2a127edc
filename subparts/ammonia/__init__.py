"""Subpart G: ammonia manufacturing (§§ 98.70 to 98.78)."""
