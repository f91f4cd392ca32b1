"""Problems, plans and the solvers between them. Knows nothing of maps."""
