"""Putting a study together: from files, from an extract, from a benchmark instance or from arrays."""
