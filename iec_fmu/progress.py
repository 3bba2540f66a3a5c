"""How long work reports its progress."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, int, int], None]
"""Told the task, the steps done and the steps in all."""


def silent(task: str, done: int, total: int) -> None:
    """The `Progress` of a caller that wants none."""
