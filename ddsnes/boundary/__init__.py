"""Boundary conditions, one kind to a file."""
