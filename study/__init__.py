"""One planning study: from layers, roads and settings to plans, analyses and files."""
