"""Reports as XML: one mapping that writes and reads, and a hand-written schema that checks it."""
