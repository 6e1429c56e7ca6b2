"""The scenes from which `screenshot.py` takes the manual's pictures."""
