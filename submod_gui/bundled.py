"""Where the files that ship with the program are, in a checkout or an installed copy."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def bundled(*parts: str) -> Path:
    """The path of a shipped file, such as `bundled("resources", "icon.svg")`."""
    checkout = _PACKAGE.parent
    root = checkout if (checkout / "resources" / "CREDITS.md").exists() else _PACKAGE / "_bundled"
    return root.joinpath(*parts)
