"""Design criteria: each value once, with its standing, and the formulas that use them."""
