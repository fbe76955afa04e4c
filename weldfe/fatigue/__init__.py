"""Numbers in, lives out. No finite elements."""
