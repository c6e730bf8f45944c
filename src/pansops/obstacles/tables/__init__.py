"""Obstacles in rows: which column is which, then what each cell says."""
