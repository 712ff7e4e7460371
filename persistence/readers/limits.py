"""How much one file may hold. A list of distances between 1,000 places has a million rows, and fits."""

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_ROWS = 2_000_000  # all sheets together
MAX_TABLE_ROWS = 250_000  # of one import, besides distances; they take about a minute
MAX_HISTORY_ROWS = 1_200_000  # of readings and sales besides: a year of both for 1,500 tanks
MAX_CELLS = 20_000_000  # all sheets together, with the blanks to the left of a value
MAX_COLUMNS = 16_384  # as in Excel
