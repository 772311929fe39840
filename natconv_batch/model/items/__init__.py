"""The heat loss of each sort of item. `dispatch.py` chooses among them."""
