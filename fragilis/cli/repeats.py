"""An option that takes one value is given once: the parser would keep the last in silence."""

from collections.abc import Sequence
from typing import Any

from catalog.errors import InvalidInputError


def refuse_repeats(command: Any, arguments: Sequence[str]) -> None:
    """`command` is the program, and `arguments` all that follows its name."""
    seen: dict[str, str] = {}
    words = iter(arguments)
    for word in words:
        if word == "--":
            return
        if word in getattr(command, "commands", ()):
            command, seen = command.commands[word], {}
            continue
        flag, equals, value = word.partition("=")
        options = (one for one in command.params if one.param_type_name == "option")
        option = next((one for one in options if flag in one.opts), None)
        if option is None or option.is_flag:
            continue
        value = value if equals else next(words, "")
        if not option.multiple and seen.setdefault(option.name, value) != value:
            raise InvalidInputError(
                f"{flag} takes one value, but is given {seen[option.name]!r} and {value!r}. "
                "Keep one."
            )
