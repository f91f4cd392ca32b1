"""Layers, road networks, matrices and GIS files. Knows nothing of plans."""
