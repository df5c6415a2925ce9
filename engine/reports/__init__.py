"""What is written of a study, a crosswalk, a link or a diagnosis."""
