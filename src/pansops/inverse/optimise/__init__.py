"""A search for lower minima."""
