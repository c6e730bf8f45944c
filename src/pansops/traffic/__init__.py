"""Recorded traffic: records → flights, profiles and encounters."""
