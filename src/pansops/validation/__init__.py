"""Designs held against recorded traffic, simulated flights and one another."""
