"""What other tools read, beside FMUs."""
