"""One entry for each thing that a user does. The window, the commands and Python call these."""
