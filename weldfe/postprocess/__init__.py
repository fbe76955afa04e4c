"""A stress field and sites in, numbers out."""
