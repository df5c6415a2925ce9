"""A study's people together: groups, change and plausible values."""
