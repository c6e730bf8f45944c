"""Published tables and worked examples, recomputed by the functions that assessments use."""
