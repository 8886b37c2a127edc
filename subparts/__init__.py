"""One Django app for each subpart. None imports another."""
