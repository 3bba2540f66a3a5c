"""Chillers: a cooling load in, electric power out."""
