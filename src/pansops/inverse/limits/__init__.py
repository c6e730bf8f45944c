"""How high something may stand."""
