"""Works out how a sheet is laid out: its table, its headers, its columns and its units."""
