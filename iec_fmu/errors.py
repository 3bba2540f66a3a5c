"""The errors and warnings that users see."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class ConvergenceWarning(UserWarning):
    """A solver stopped short of its tolerance; the output `residual` says by how much."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest match or else the choices."""
    choices = list(known)
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
    if nearest:
        remedy = f"Did you mean '{by_lower_case[nearest[0]]}'?"
    elif choices:
        remedy = f"Choose from: {', '.join(choices)}."
    else:
        remedy = "There are none to choose from."
    return InputError(f"Unknown {kind} '{name}'. {remedy}")


class RetiredNameWarning(FutureWarning):
    """A name of an earlier release is accepted, but has no meaning left."""
