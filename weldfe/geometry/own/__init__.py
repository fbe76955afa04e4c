"""A user's own solid: from a file or a gmsh function to a model with loads and sites."""
