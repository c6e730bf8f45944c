"""The typed design model, and the reader of design files."""
