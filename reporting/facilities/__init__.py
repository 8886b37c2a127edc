"""Facilities, who belongs to them, and what their representatives have signed."""
