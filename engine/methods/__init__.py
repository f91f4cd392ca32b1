"""Methods to compare the search with: sites first and routes second, and four published heuristics."""
