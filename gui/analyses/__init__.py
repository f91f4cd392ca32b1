"""The views that review trade-offs: sweeps, scenarios, methods and uncertain demand."""
