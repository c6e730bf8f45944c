"""The FAA Digital Obstacle File, and its change files."""
