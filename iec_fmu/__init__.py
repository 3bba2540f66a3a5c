"""Indirect evaporative cooler models, their FMUs, and the systems around them.

`__init__.pyi` lists the public API. Each name is imported on first use, to keep commands quick.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
