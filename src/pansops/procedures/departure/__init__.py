"""Departures: along legs, or omnidirectional."""
