"""A row's shape, method and sizes."""
