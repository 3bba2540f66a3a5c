"""Indirect evaporative cooler models, their FMUs, and the systems around them."""
