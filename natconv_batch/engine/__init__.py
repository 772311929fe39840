"""Turns the model of each pattern of row into a program, and runs the programs over arrays."""
