"""The results as a file that REDCap can import, with the fields that the project needs for it."""
