"""The exceptions, with the library's messages."""

import functools
import re

from . import _core


class Error(Exception):
    """The base of all of Hunch's errors."""


class InputError(Error, ValueError):
    """The data is wrong: a damaged file, an unknown vertex, a negative weight."""


class UsageError(Error, ValueError):
    """The request is wrong: a parameter out of range, or options that do not go together."""


class OutputError(Error, OSError):
    """A file could not be written."""


_KINDS = {kind.__name__: kind for kind in (Error, InputError, UsageError, OutputError)}
for _kind in _KINDS.values():
    _kind.__module__ = "hunch"

_spellings = functools.cache(_core.spellings)
_OPTION = re.compile(r"(?<![\w'-])(--[a-z]+(?:-[a-z]+)*)(?: ([\w=+-]+(?:(?:[,:.]|\[,)[\w=+\]-]+)*))?")
# A word after an option that goes on with the sentence, and is no value.
_PROSE = re.compile("and|or|to|is|out|has|had|does|needs|names|says?|takes|calls|goes|from|with|if|for")


def _as_keyword(found: re.Match[str]) -> str:
    spelling, word = _spellings().get(found[1]), found[2]
    if spelling is None:
        return found[0]
    if not spelling.endswith("="):
        return spelling if word is None else f"{spelling} {word}"
    if word is None or _PROSE.fullmatch(word):
        return found[0][2:]
    is_bare = word.isupper() or re.fullmatch(r"[\d.]+(e[+-]?\d+)?", word) is not None
    return spelling + (word if is_bare else repr(word))


def in_keywords(text: str) -> str:
    """The text with the command line's options as Python spells them, so that its advice can be followed."""
    return _OPTION.sub(_as_keyword, text) if "--" in text else text


def from_library(kind: str, message: str) -> Error:
    return _KINDS[kind](in_keywords(message))
