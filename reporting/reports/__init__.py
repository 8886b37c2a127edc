"""The report tree, and everything that is a function of it."""
