"""Pure geometry in the local plane: protection areas, and the rules that hold over them."""
