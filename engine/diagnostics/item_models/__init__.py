"""The checks that rest on an item response model."""
