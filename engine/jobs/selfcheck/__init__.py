"""Checking an installation against published figures, and the record of that check."""
