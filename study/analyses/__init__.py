"""Weighing trade-offs: sweeps, methods side by side, and uncertain demand."""
