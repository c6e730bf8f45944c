import gc

# As the command does: a run makes many small objects and few cycles.
gc.set_threshold(200_000)
