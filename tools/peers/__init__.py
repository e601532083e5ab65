"""Giving the problems of the catalogue to other global solvers."""
