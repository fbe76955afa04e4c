"""A shape in, a curved scikit-fem mesh out."""
