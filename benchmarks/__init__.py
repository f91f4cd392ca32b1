"""Measurements against published results and peer tools."""
