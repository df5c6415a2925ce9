"""The user's choices, and their stored versions."""
