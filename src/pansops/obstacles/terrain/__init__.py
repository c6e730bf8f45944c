"""Terrain rasters, and their highest posts."""
