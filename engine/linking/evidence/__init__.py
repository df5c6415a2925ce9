"""What the chosen method ends with, how good that is, and how the others compare."""
