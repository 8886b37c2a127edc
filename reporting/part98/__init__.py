"""40 CFR Part 98 as data and arithmetic. No Django."""
