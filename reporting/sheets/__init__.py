"""Files in place of typing: sheets of equation inputs, hourly CEMS files, and whole reports."""
