"""Heat transfer as functions of plain values. Nothing here reads a row or knows how rows are batched.

A value is a number or a `Formula`. Units are SI, with temperatures in °C.
"""
