"""One module for each line of minima."""
