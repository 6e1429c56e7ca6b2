"""The error for faults in what the user gave us."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The input is at fault: a file, a recipe, an argument or a set of rules.

    It is a `ValueError`. Its message names the cause in words that can be shown to the user as
    they stand.
    """


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, suggesting the nearest one."""
    folded = {option.casefold(): option for option in known}
    nearest = difflib.get_close_matches(str(name).casefold(), folded, n=1, cutoff=0.5)
    if nearest:
        hint = f" Did you mean '{folded[nearest[0]]}'?"
    elif folded:
        options = list(folded.values())
        hint = f" Choose from: {', '.join(options[:15])}{', …' if len(options) > 15 else '.'}"
    else:
        hint = ""
    return InputError(f"Unknown {what} '{name}'.{hint}")
