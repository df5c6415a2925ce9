"""Extending a bank, and making a short form from it."""
