"""The declarations of the input columns, by subject. `catalog/input_columns.py` is their index."""
