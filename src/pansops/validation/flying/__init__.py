"""Simulated flights through the coded legs."""
