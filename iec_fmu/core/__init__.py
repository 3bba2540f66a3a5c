"""Declarations, components and system graphs."""
