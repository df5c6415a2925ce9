"""What a user can say of each job. An option is declared once, for the commands and Python."""
