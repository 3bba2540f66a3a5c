"""What moves, heats, wets, mixes and divides air, and the room that it serves."""
