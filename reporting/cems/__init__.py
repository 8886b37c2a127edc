"""CO2 measured at a stack: Tier 4, Part 75, and the monitoring locations of process subparts."""
