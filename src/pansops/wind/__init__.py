"""Wind and shear hazard from flight recorder data."""
