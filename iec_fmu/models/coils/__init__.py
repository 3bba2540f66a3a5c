"""Cooling coils, which hold their leaving air at a set point."""
