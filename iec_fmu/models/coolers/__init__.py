"""Indirect evaporative coolers. They share the ports and outputs of `_cooler.Cooler`."""
