"""A route and numbers to scores, with no file in sight."""
