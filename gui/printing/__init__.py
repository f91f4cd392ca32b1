"""Maps, charts and the report, painted for files rather than for the screen."""
