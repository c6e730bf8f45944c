"""The inverse questions: height limits, a proposed obstacle, two designs compared, a search for lower minima."""
