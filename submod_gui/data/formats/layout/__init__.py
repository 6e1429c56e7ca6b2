"""From raw records to named columns, for any format: `assembly.arrange`."""
