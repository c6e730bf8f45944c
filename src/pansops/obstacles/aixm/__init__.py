"""Obstacles in AIXM."""
