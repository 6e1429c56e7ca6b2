"""From what a person liked to how well each item suits them: `Opinion`s in, a `Preferences` out."""
