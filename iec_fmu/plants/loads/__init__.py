"""What the air returns from."""
