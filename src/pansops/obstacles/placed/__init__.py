"""Obstacles in the local plane, as the assessor takes them."""
