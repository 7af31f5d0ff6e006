"""What a person types, after -p or in a file, kept as typed until its parameter's type is known."""

import re
from typing import Any

import yaml

from catalog.files.yaml_loader import PlainLoader
from fragilis.running.literals import Verbatim

_TAG = "tag:yaml.org,2002:"
_SEPARATOR = re.compile(r"\s*,\s*(?![^()]*\))")  # not the comma in AvgSa(0.01, 1.0)

NONE = ("None", "none", "null")
PADDED = re.compile(r"0\d+")


class _AsTyped(PlainLoader):
    """A number stays text unless it prints the same: `007` and `1.10` may be names."""

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        value = super().construct_object(node, deep)
        if not isinstance(node, yaml.ScalarNode) or value is None:
            return value
        if node.style:
            return Verbatim(value) if isinstance(value, str) else value
        return value if type(value) in (int, float) and str(value) == node.value else node.value


def load(text: str) -> Any:
    """YAML or JSON, in which only what is quoted is sure to be text."""
    try:
        return yaml.load(text, _AsTyped)
    except yaml.YAMLError as error:
        problem = getattr(error, "problem", None) or error
        raise ValueError(f"it is not valid YAML ({problem})") from None


def is_nest(text: str) -> bool:
    return text.lstrip().startswith(("[", "{"))


def splits(text: str) -> list[list[str]]:
    """The lists that a text without brackets may be: by commas, or else by spaces."""
    items = _SEPARATOR.split(text.strip())
    return [items] if len(items) > 1 else [items, text.split()]


def guess(text: str) -> Any:
    """The meaning of one word where no type guides us, by the rules of YAML 1.2."""
    word = text.strip()
    if word in NONE:
        return None
    loader = PlainLoader("")
    tag = loader.resolve(yaml.ScalarNode, word, (True, False))
    if PADDED.fullmatch(word) or tag.removeprefix(_TAG) not in ("bool", "int", "float"):
        return text
    return loader.construct_object(yaml.ScalarNode(tag, word))
