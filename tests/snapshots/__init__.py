"""What the command writes for each case file, held cell by cell."""
