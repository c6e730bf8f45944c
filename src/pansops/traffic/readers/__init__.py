"""Readers for each format of recording, and for flight strips."""
