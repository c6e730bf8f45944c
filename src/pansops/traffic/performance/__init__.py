"""Models of climb and descent, and their comparison with observed profiles."""
