"""From a plan to each form's scores, on the rows of the file."""
