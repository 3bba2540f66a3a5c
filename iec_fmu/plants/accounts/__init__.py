"""What each plant uses, and what one saves on another."""
