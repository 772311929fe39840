"""The memory layout and call signatures that the kernels and their callers agree on."""

# Rows are sorted by program a block at a time, so that a block's columns stay in the L2 cache.
BLOCK = 4096
# A program runs on a tile of rows at a time, so that its registers stay in the L1 cache.
TILE = 256
SHORT_TILE = 64
LINE = 8  # floats in a cache line
# One cache line of padding keeps columns from falling on the same cache sets.
BLOCK_STRIDE = BLOCK + LINE
TILE_STRIDE = TILE + LINE

# Code is a row that starts with the number of steps, then a row of seven integers for each. An operand is
# an offset from the first register; a negative one is where a column's address is kept. REPEAT_FROM is the
# step to go back to when the operation asks for another round. In a call, OUT is where the address is
# kept of the code to run if x is not 0.
CALL = 0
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
    "classify": "nnqnqqqI",
    "run_in_order": "nIdqnqnqnddqqI",
    "run_by_lane": "nIdqnqnqnqnddHqqI",
}
