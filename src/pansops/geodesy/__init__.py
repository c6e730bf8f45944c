"""WGS 84 positions, and the local plane in which areas are built."""
