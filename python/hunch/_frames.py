"""Tables of edges: pandas' frames, and Arrow's data. The rule for their columns is a file's."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from . import _core
from ._edges import Edges, as_weights, twin_notes
from ._errors import InputError, UsageError
from ._names import Names, name_bytes

_PLAIN_ENDS = (("source", "target"), ("src", "dst"), ("from", "to"), ("u", "v"))


@dataclass
class Columns:
    """By their places."""

    source: int
    target: int
    weight: int | None = None
    notes: list[str] = field(default_factory=list)


def _place_of(name: Any, headings: list[Any]) -> int | None:
    """By its heading; else in any case, or by its number from 1, as in a file."""
    for matches in ([heading == name for heading in headings], [str(h).lower() == str(name).lower() for h in headings]):
        if any(matches):
            return matches.index(True) if sum(matches) == 1 else None
    return int(str(name)) - 1 if str(name).isdecimal() and 1 <= int(str(name)) <= len(headings) else None


def _asked_columns(headings: list[Any], columns: Any, weight: str | None) -> Columns:
    asked = columns.split(",") if isinstance(columns, str) else list(columns)
    if weight is not None:
        asked = [*asked[:2], weight]
    places = [place for name in asked if (place := _place_of(name, headings)) is not None]
    if len(asked) not in (2, 3) or len(places) < len(asked):
        raise UsageError(f"the columns asked for are {asked}, expected two or three of {headings}")
    return Columns(places[0], places[1], places[2] if len(places) == 3 else None)


def _found_columns(headings: list[Any], is_number: list[bool], options: Mapping[str, Any]) -> Columns:
    weight, row = options.get("weight"), ["1" if number else "x" for number in is_number]
    place = None if weight is None else _place_of(weight, headings)
    if weight is not None and place is None:
        raise UsageError(f"weight is {weight!r}, expected one of the columns {headings}")
    # The column of the weights is no end, whatever it is called.
    texts = [
        "weight" if at == place else "" if place is not None and str(heading).lower() == "weight" else str(heading)
        for at, heading in enumerate(headings)
    ]
    try:
        source, target, found, is_sure = _core.edge_columns(
            texts, row, "" if place is None else str(place + 1), True if options.get("weighted") else None
        )
    except InputError:
        raise UsageError(
            f"the frame has the columns {headings}; say which with columns=[source, target[, weight]]"
        ) from None
    chosen = Columns(source, target, found)
    if not is_sure:
        chosen.notes.append(f"took edges from {headings[source]!r} to {headings[target]!r}; columns= says otherwise")
    return chosen


def _note_others(chosen: Columns, headings: list[Any], options: Mapping[str, Any], reads_weights: bool) -> None:
    if not reads_weights:
        chosen.weight = None
    elif chosen.weight is None:
        others = ", ".join(repr(name) for at, name in enumerate(headings) if at not in (chosen.source, chosen.target))
        chosen.notes += [f"ignored the columns {others}; weight=NAME takes one for the weights"] if others else []
    elif options.get("weight") is None and str(headings[chosen.weight]).lower() != "weight":
        chosen.notes.append(f"took {headings[chosen.weight]!r} for the weight; weight= and weighted=False say otherwise")


def _is_undirected(kinds: list[Any], options: Mapping[str, Any]) -> bool:
    """By Gephi's column "type"."""
    ways = {str(kind).lower() for kind in kinds}
    if ways == {"directed", "undirected"} and options.get("directed") is None:
        raise InputError("directed and undirected edges are mixed; say directed=True or directed=False for all")
    return ways == {"undirected"} and options.get("directed") is None


def _plain_columns(headings: list[Any], weight: str | None) -> Columns | None:
    """For the pandas frames that version 0.2 took, its rule: programs rely on their direction and their weights."""
    known = {str(name).lower(): at for at, name in enumerate(headings)}
    pairs = [[known[end] for end in ends] for ends in _PLAIN_ENDS if set(ends) <= set(known)]
    others = [at for at, name in enumerate(headings) if name != weight and str(name).lower() != "weight"]
    ends = pairs[0] if pairs else others
    if len(ends) != 2 or (weight is not None and headings.count(weight) != 1):
        return None
    if any(headings.count(headings[end]) > 1 for end in ends):
        return None
    return Columns(ends[0], ends[1], known.get("weight") if weight is None else headings.index(weight))


def _with_ends_of_index(frame: Any, options: Mapping[str, Any]) -> Any:
    """groupby() and set_index() move the ends into the index."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    texts, columns = list(map(str, frame.columns)), options.get("columns")
    if columns is not None:
        asked = columns.split(",") if isinstance(columns, str) else list(columns)
        return frame.reset_index(levels) if set(levels) & set(asked) else frame
    if not levels or _core.names_ends(texts):
        return frame
    if _core.names_ends([*map(str, levels), *texts]) or (len(levels) == 2 and len(texts) < 2):
        return frame.reset_index(levels)
    if len(levels) > 1:
        raise UsageError(
            f"the ends may be in the frame's index, {levels}, or in its columns, {texts}; "
            "say which with columns=[source, target[, weight]]"
        )
    return frame


def _pandas_columns(frame: Any, is_plain: bool, options: Mapping[str, Any], reads_weights: bool) -> Columns:
    headings = list(frame.columns)
    if options.get("columns") is not None:
        return _asked_columns(headings, options["columns"], options.get("weight"))
    is_number = [kind.kind in "iuf" for kind in frame.dtypes]
    plain = _plain_columns(headings, options.get("weight")) if is_plain else None
    chosen = plain or _found_columns(headings, is_number, options)
    _note_others(chosen, headings, options, reads_weights)
    if plain and _core.names_ends(list(map(str, headings))):
        with contextlib.suppress(UsageError):
            found = _found_columns(headings, is_number, options)
            if (found.source, found.target) != (plain.source, plain.target):
                ends = [headings[plain.source], headings[plain.target]]
                chosen.notes.append(f"took edges from {ends[0]!r} to {ends[1]!r}; columns= says otherwise")
    return chosen


def from_pandas(given: Any, options: Mapping[str, Any], reads_weights: bool) -> Edges:
    """The ends are names: numbers in rising order, and others as they first appear."""
    import pandas as pd

    frame = _with_ends_of_index(given, options)
    chosen, rows = _pandas_columns(frame, frame is given, options, reads_weights), len(frame)
    parts = [frame.iloc[:, chosen.source], frame.iloc[:, chosen.target]]
    if options.get("vertices"):
        parts.append(pd.Series(options["vertices"]))
    # Signed and unsigned numbers together would be rounded to floats.
    alike = all(part.dtype == parts[0].dtype for part in parts)
    ends = pd.concat([part if alike else part.astype(object) for part in parts], ignore_index=True)
    codes, found = pd.factorize(ends, sort=ends.dtype.kind in "iuf")
    if np.any(codes[2 * rows :] < 0):
        raise InputError("one of the vertices is None or NaN, expected a name")
    if np.any(codes < 0):
        row = given.index[int(np.argmax(codes < 0)) % rows]
        raise InputError(f"row {row} of the frame lacks an end, expected a name; dropna() removes such rows")
    numbers, names, weights = codes.astype(np.uint32), found.tolist(), None
    if chosen.weight is not None and reads_weights:
        column = frame.iloc[:, chosen.weight]
        weights = as_weights((column.astype(object) if column.dtype == "category" else column).to_numpy(na_value=np.nan))
    notes = chosen.notes + (twin_notes(names) if ends.dtype == object else [])
    way = _place_of("type", list(frame.columns))
    if way is not None and options.get("directed") is None and rows and str(frame.iat[0, way]).lower() == "undirected":
        notes.append(f"took the edges as directed, though {frame.columns[way]!r} says otherwise; say directed=False")
    return Edges(numbers[:rows], numbers[rows : 2 * rows], weights, Names(len(names), names), notes)


def from_arrow(
    table: _core.ArrowTable, options: Mapping[str, Any], threads: int, reads_weights: bool
) -> tuple[_core.Graph, Names]:
    """The names are sorted, as a file's are, and become Python's objects only when they are asked for."""
    headings, kinds = [heading for heading, _ in table.columns()], [kind for _, kind in table.columns()]
    if options.get("columns") is not None:
        chosen = _asked_columns(headings, options["columns"], options.get("weight"))
    else:
        chosen = _found_columns(headings, [kind == "number" for kind in kinds], options)
        _note_others(chosen, headings, options, reads_weights)
    end_kinds, vertices = {kinds[chosen.source], kinds[chosen.target]}, options.get("vertices") or []
    if end_kinds == {"number", "text"}:
        chosen.notes.append("one end is numbers and the other text, so all the names are text")
    for name in vertices:
        if not (isinstance(name, Integral) or (isinstance(name, str) and name and "text" in end_kinds)):
            raise InputError(f"one of the vertices is {name!r}, expected a name of the same type as the ends")
    way = _place_of("type", headings)
    is_undirected = way is not None and kinds[way] == "text" and _is_undirected(table.distinct(way, 5), options)
    core = table.graph(
        chosen.source,
        chosen.target,
        chosen.weight if reads_weights else None,
        bool(options.get("weighted")),
        list(map(name_bytes, vertices)),
        options.get("directed") in (None, True) and not is_undirected,
        threads,
        chosen.notes,
    )
    return core, Names.of(core)
