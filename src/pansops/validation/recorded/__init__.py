"""A design held against recorded traffic."""
