"""From a design to nominal paths, areas and rule checks."""
