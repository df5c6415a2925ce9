"""The reports of item checks."""
