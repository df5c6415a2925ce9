"""What is linked to what, and the models of its sample. Nothing here knows of a method."""
