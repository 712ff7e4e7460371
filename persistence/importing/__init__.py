"""From sheets of cells to rows of our tables, merged with what is stored."""
