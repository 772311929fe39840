"""Warnings that a cell contradicts what a row's result assumes."""
