"""The order in time of each person's visits. The sign of every change rests on it."""
