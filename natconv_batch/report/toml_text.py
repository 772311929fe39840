"""Values and entries as they are written in a config file."""

import json
import re
from collections.abc import Mapping
from typing import Any


def as_toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(entry(key, inner) for key, inner in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, float):
        return repr(value)  # JSON spells infinity otherwise
    text = json.dumps(value, ensure_ascii=False, default=str)
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)


def entry(key: str, value: Any) -> str:
    return f"{key if re.fullmatch('[a-z][a-z0-9_]*', key) else as_toml(key)} = {as_toml(value)}"
