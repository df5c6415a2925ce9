"""Converting a file, a folder or forms typed from paper, and saving the study."""
