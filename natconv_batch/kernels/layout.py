"""The memory layout and call signatures that the kernels and their callers agree on."""

# Rows are sorted by program a block at a time. A short block's columns stay in the L2 cache, and a long
# one fills the tiles of programs that few rows need.
BLOCK = 4096
LONG_BLOCK = 32_768
# A program runs on a tile of rows at a time, so that its registers stay in the L1 cache.
TILE = 256
SHORT_TILE = 128
LINE = 8  # floats in a cache line
# One cache line of padding keeps columns from falling on the same cache sets.
TILE_STRIDE = TILE + LINE
WHOLE_VECTORS = 16  # rows that a loop takes in one pass
# In the padding of a list of rows, and in that of the first register.
LISTED_ROWS, ROWS_OF_TILE = TILE, TILE + 1
STEPS_RUN, ROUNDS_RUN = TILE, TILE + 1

# Code is a row that starts with the number of steps, then a row of seven integers for each. An operand is
# an offset from the first register; a negative one is where a column's address is kept. REPEAT_FROM is the
# step to go back to when the operation asks for another round. In a call, OUT is where the address is
# kept of the code to run. From a NARROW to its WIDEN, the steps run on the rows of a list.
CALL, NARROW, WIDEN = range(3)
STEP_WORDS = 7
FUNCTION, OUT, X, Y, Z, CONSTANTS, REPEAT_FROM = range(STEP_WORDS)

# A step's constants start with a scale and an offset for each of x, y and z.
EXTRA = 6
POLYNOMIAL_TERMS = 10
SEARCH_REGISTERS = 6  # side by side, for a root search

WORD_BITS = FLAG_BITS = 63  # the sign is kept free

# A numbering table holds its size and capacity, then a pair of words per entry, then hash slots.
TABLE_HEADER = 2
SLOTS_PER_ENTRY = 4
# A table of texts holds their entries, then hash slots.
MOST_TEXTS, TEXT_WORDS, TEXT_SLOTS = 255, 6, 4096

# Argument types as letters: n integer; pointers to B uint8, H uint16, I uint32, q int64, d float64.
OPERATION = "nddddd"
WIDEST_VECTORS = '"prefer-vector-width"="512"'
ELEMENT_PREFIX = "natconv_element_"
SIGNATURES = {
    "number_texts": "nqBqqB",
    "find_rows": "nIBI",
    "spread_texts": "nIdBdB",
    "classify": "nnqnqqqI",
    "run_in_order": "nIdqnnqnqnddqqI",
    "run_by_lane": "nIdqnqnnqnqnddHqqI",
}
