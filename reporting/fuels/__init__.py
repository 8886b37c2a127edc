"""Fuels as Subparts C, D and G record them."""
