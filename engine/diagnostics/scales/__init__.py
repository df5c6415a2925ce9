"""The checks of whole scales."""
