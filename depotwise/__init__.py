"""Site planning on real road networks."""
