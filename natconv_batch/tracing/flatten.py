"""What a model function takes or returns, as its form and the values in it."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any

_LEAF = "leaf"


class Compound:
    """An object that is nothing but its attributes, like a named tuple that can have subclasses."""


def take_apart(tree: Any, type_of_leaf: Callable[[Any], Hashable], leaves: list[Any]) -> Any:
    """The form. Whatever `type_of_leaf` gives a type goes into `leaves`, and all else is part of the form."""
    if (type_ := type_of_leaf(tree)) is not None:
        leaves.append(tree)
        return _LEAF, type_
    if isinstance(tree, tuple | list):
        return type(tree), tuple([take_apart(part, type_of_leaf, leaves) for part in tree])
    if isinstance(tree, dict | Compound):
        parts = tree if isinstance(tree, dict) else vars(tree)
        return (
            type(tree),
            tuple([take_apart(part, type_of_leaf, leaves) for part in parts.values()]),
            tuple(parts),
        )
    return None, tree


def put_together(form: Any, leaves: Iterator[Any]) -> Any:
    type_ = form[0]
    if type_ is None or type_ is _LEAF:
        return form[1] if type_ is None else next(leaves)
    parts = [put_together(part, leaves) for part in form[1]]
    if type_ is list:
        return parts
    if issubclass(type_, tuple):
        return tuple.__new__(type_, parts)
    whole = {} if type_ is dict else object.__new__(type_)
    (whole if type_ is dict else vars(whole)).update(zip(form[2], parts, strict=True))
    return whole
