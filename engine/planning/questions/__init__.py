"""What a file does not settle, with the replies that would."""
