"""Air-to-air exchangers that recover heat, and moisture, from exhaust air."""
