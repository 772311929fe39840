"""What a table means: its headers, cells and words, the defaults, and what seems to contradict them."""
