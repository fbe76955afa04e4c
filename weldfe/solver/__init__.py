"""Linear elasticity: a mesh in, a stress field out."""
