"""Cutting the columns into blocks, by their shape alone."""
