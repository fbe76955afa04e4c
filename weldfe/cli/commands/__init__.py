"""One thin module a command: a function of the same name, which imports the heavy work inside it."""
