"""The physics of one row, written as formulas.

A model function runs once for each pattern of row, not once for each row. It asks what the row
gives, declares its checks, and returns formulas for the engine to run over whole columns.
"""
