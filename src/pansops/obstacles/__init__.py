"""Obstacle and terrain sources."""
