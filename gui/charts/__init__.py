"""Charts of the analyses: one painter for the screen, for pictures and for the report."""
