"""The `iec-fmu` command. Each subcommand is one module with a function called `command`."""

from iec_fmu.cli._app import COMMANDS, main

__all__ = ["COMMANDS", "main"]
