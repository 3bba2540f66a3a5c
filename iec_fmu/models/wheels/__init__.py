"""Desiccant wheels, which dry the process air with the heat of a regeneration stream."""
