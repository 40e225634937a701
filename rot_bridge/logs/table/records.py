"""JSON lines, YAML messages and a program's prints, as a table with a column for each field."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, zip_longest
from operator import itemgetter
from typing import Any, NamedTuple

from rot_bridge.logs.content import HEAD_LINES, MOST_LINE_LENGTH, UNREADABLE, Chunk, Text, lines_of
from rot_bridge.logs.table.cells import Batch, Table, width
from rot_bridge.logs.table.delimited import BRACKETS, unpack

MOST_FIELDS = 2000
_MOST_NAME_LENGTH = 500
_MOST_DEPTH = 100
_MOST_CELLS = 200_000  # In one batch.

# Numbers stay text, so that a time keeps every digit.
_JSON = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
_REMARK = re.compile(
    r"A message was lost|\ttotal count|WARNING: |Could not determine|\^C|\$ |#|```"
)
_NOT_FINITE = re.compile(r"(?<=[ -])\.(?=(nan|inf)\b)")
_LABELLED = re.compile(
    rf"\b([^\W\d][\w ]{{0,60}}?) ?[:=]\s*({BRACKETS}|[(\[].*|[-+.\d][\w.:+-]*(?:,\d+)?)"
)
_TAG = re.compile(r"\[([^\W\d][^\]]{0,60})\]")
_LOGGER_TIME = re.compile(r"\[(\d+\.\d{6,9})\]")

_Shape = dict[str | int | None, "_Shape"]
"""The keys that lead to fields. The key None marks a field itself."""


class _Records(NamedTuple):
    lines: Sequence[int]
    records: list[Any]
    """Mappings and lists of text. One that cannot be parsed is None."""
    unfinished: int | None = None


def json_table(text: Text, least_numbers: int) -> Table:
    table = _tabulate(text, map(_json_records, text.chunks()), "JSON lines", least_numbers)
    if not table.names:
        raise ValueError(
            "no line holds one whole JSON object: write each sample's on a line of its own"
        )
    return table


def _json_records(chunk: Chunk) -> _Records:
    first, lines = chunk[0], lines_of(chunk[1])
    with suppress(ValueError, RecursionError):
        records = _JSON.decode(f"[{','.join(lines)}]")
        if list(map(type, records)) == [dict] * len(lines):
            return _Records(range(first, first + len(lines)), records)
    found: dict[int, Any] = {}
    for number, line in enumerate(lines, first):
        line = line.strip().lstrip("[").rstrip("],")  # The lines may be those of an array.
        if line and not line.startswith(("#", "//")):
            found[number] = None
            with suppress(ValueError, RecursionError):
                found[number] = _JSON.decode(line)
    is_cut = not lines[-1].endswith("\n") and found.get(number, "") is None
    return _Records(list(found), list(found.values()), number if is_cut else None)


def yaml_table(text: Text, least_numbers: int) -> Table:
    table = _tabulate(text, _yaml_records(text), "YAML messages", least_numbers)
    if not table.names:
        raise ValueError(
            "found no message that is valid YAML: expected what ros2 topic echo prints"
        )
    table.is_echo = True
    return table


def _yaml_records(text: Text) -> Iterator[_Records]:
    found: dict[int, Any] = {}
    size, unfinished = 0, None
    for number, document in _documents(text):
        if len(found) == HEAD_LINES or size > MOST_LINE_LENGTH:
            yield _Records(list(found), list(found.values()))
            found, size = {}, 0
        found[number] = _load_yaml(number, document)
        size, unfinished = size + len(document), None if document.endswith("\n") else number
    yield _Records(list(found), list(found.values()), unfinished)


def _documents(text: Text) -> Iterator[tuple[int, str]]:
    """Yield each message with its first line, less what the tool says between them."""
    start, document, first_key = 0, "", ""
    for number, line in enumerate(
        chain.from_iterable(lines_of(part) for _, part in text.chunks()), 1
    ):
        if _REMARK.match(line) or not line.strip():
            continue
        is_end, key = line.rstrip() == "---", line.partition(":")[0]
        # Where the dashes were filtered out, a repeated key would replace the message before.
        if document and (is_end or key == first_key):
            yield start, document
            document = ""
        if not is_end:
            if not document:
                start, first_key = number, key
            document += line
        if len(document) > MOST_LINE_LENGTH:
            raise ValueError(f"the message in line {start} is over 1 MB: echo only its --field")
    if document:
        yield start, document


def _load_yaml(line: int, document: str) -> Any:
    """PyYAML's own loaders follow aliases without end, and crash on deep nesting."""
    import yaml

    stack: list[list[Any]] = [[]]
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    with suppress(yaml.YAMLError, TypeError, IndexError):
        for event in yaml.parse(_NOT_FINITE.sub("", document), loader):
            if isinstance(event, yaml.ScalarEvent):
                stack[-1].append(event.value)
            elif isinstance(event, yaml.AliasEvent) or len(stack) > _MOST_DEPTH:
                raise ValueError(
                    f"the message in line {line} has a YAML alias, or over {_MOST_DEPTH} levels: "
                    "write its values out, as ros2 topic echo does"
                )
            elif isinstance(event, yaml.CollectionStartEvent):
                stack.append([])
            elif isinstance(event, yaml.CollectionEndEvent):
                items, is_list = stack.pop(), isinstance(event, yaml.SequenceEndEvent)
                pairs = zip(items[::2], items[1::2], strict=False)
                stack[-1].append(items if is_list else dict(pairs))
        return stack[0][0]
    return None


def printed_table(text: Text, least_numbers: int) -> Table | None:
    """Return the table, if lines are like ``[IMU] t=0.1 Orientation: (0.0, 0.0, 0.6, 0.8)``."""
    lines = (line for line in text.filled_head if {*"([{<"} & {*line} and {*":="} & {*line})
    values = (value for line in lines for value in _labelled(line).values())
    if not any(isinstance(value, list) and len(value) >= least_numbers for value in values):
        return None
    chunks = ((first, list(map(_labelled, lines_of(part)))) for first, part in text.chunks())
    groups = (_Records(range(first, first + len(each)), each) for first, each in chunks)
    return _tabulate(text, groups, "text with labelled values", least_numbers)


def _labelled(line: str) -> dict[str, str | list[str]]:
    fields: dict[str, str | list[str]] = {}
    seen: Counter[str] = Counter()
    for count, match in enumerate(() if line[0] == "#" else _LABELLED.finditer(line)):
        if count == MOST_FIELDS:
            raise ValueError(f"a line has over {MOST_FIELDS:,} labels: print one sample on each")
        label, value = match.groups()
        parts = unpack(value)
        if value[0] in "([" and value[-1] not in ")]}>":
            parts = [value] * 4  # Cut short, or garbled: unreadable, and not merely absent.
        again = "" if not seen[label] else " again" if seen[label] == 1 else f" again {seen[label]}"
        fields[label + again] = parts if len(parts) > 1 else parts[0]
        seen[label] += 1
    if fields and (tags := _TAG.findall(line)):
        fields.setdefault("source", tags[-1])
    if fields and (time := _LOGGER_TIME.search(line)):
        fields.setdefault("logger time s", time[1])
    return fields


def _tabulate(text: Text, groups: Iterator[_Records], kind: str, least_numbers: int) -> Table:
    """Return the table. Its columns are the fields that the first records have."""
    first = next(groups)
    if any(_children(first.records, "transforms")):
        first, groups = _with_transforms_apart(first), map(_with_transforms_apart, groups)
    shape: _Shape = {}
    new_names = (_learn(shape, each, "") for each in first.records if type(each) in (dict, list))
    count = len(list(islice(chain.from_iterable(new_names), MOST_FIELDS)))
    kind += f", of which only the first {count:,} fields are read" * (count == MOST_FIELDS)
    size = _MOST_CELLS // max(1, count)
    batches = (
        _batch(group, slice(start, start + size), shape)
        for group in chain([first], groups)
        for start in range(0, len(group.records), size)
    )
    names = list(_names(shape, ""))
    return Table(text, batches, f"{text.encoding} {kind}", least_numbers, names, sparse=True)


def _with_transforms_apart(group: _Records) -> _Records:
    """A TF message gives a record for each of its transforms."""
    lists = zip(group.lines, group.records, _children(group.records, "transforms"), strict=True)
    apart = [
        (n, one) for n, whole, many in lists for one in (many if type(many) is list else [whole])
    ]
    return _Records([line for line, _ in apart], [one for _, one in apart], group.unfinished)


def _learn(shape: _Shape, value: Any, name: str) -> Iterator[str]:
    """Add a value's fields to the shape, and yield the names of those that are new."""
    if len(name) > _MOST_NAME_LENGTH:
        raise ValueError(
            f"the name of the field {name[1:41]}... is over {_MOST_NAME_LENGTH} characters long: "
            "shorten it, or leave the field out"
        )
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            known = shape.setdefault(key, {})
            if type(inner) is not str or None not in known:
                yield from _learn(known, inner, f"{name}.{key}")
            if not known:  # An empty list holds no field.
                del shape[key]
    elif None not in shape:
        shape[None] = {}
        yield name


def _names(shape: _Shape, name: str) -> Iterator[str]:
    for key, inner in shape.items():
        yield from [name[1:]] if key is None else _names(inner, f"{name}.{key}")


def _batch(group: _Records, part: slice, shape: _Shape) -> Batch:
    lines, records = group.lines[part], group.records[part]
    rows: list[Sequence[str]] = list(zip(*_columns(records, shape), strict=True))
    if not rows or not {*map(type, records)} <= {dict, list}:
        pairs = zip_longest(records, rows, fillvalue=[""])
        rows = [cells if type(each) in (dict, list) else [UNREADABLE] for each, cells in pairs]
    if lines[-1] == group.unfinished:  # As short as a cut row of any table, and so as suspect.
        rows[-1] = rows[-1][: max(1, width(rows[-1]))]
    return replace(Batch.of_rows(lines, rows), unfinished=group.unfinished)


def _columns(values: list[Any], shape: _Shape) -> Iterator[list[str]]:
    for key, inner in shape.items():
        if key is not None:
            yield from _columns(_children(values, key), inner)
        elif set(map(type, values)) == {str}:
            yield values
        else:
            yield [str(value) if isinstance(value, str | bool) else "" for value in values]


def _children(parents: list[Any], key: str | int) -> list[Any]:
    """Return what each has under the key, or None."""
    if set(map(type, parents)) == {dict if isinstance(key, str) else list}:
        with suppress(LookupError):
            return list(map(itemgetter(key), parents))
    if isinstance(key, str):
        return [each.get(key) if type(each) is dict else None for each in parents]
    return [each[key] if type(each) is list and key < len(each) else None for each in parents]
