"""A plant is stages in the order the air meets them; a system is plants that give one service."""

import lazy_loader

# The names in `__init__.pyi` are imported on first use, but this one must hide its module.
from iec_fmu.plants.system import system as system

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
