"""The window. It shows and edits; every decision is made in `study` or below."""
