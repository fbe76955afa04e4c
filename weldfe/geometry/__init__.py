"""Joints as validated parameters, and the shapes, loads and sites that they stand for."""
