"""Polychoric correlations and factor models."""
