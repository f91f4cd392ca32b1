"""The Qt window, the map renderer, charts and printed output."""
