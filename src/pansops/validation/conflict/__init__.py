"""The probability of conflict between procedures."""
