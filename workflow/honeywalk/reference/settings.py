"""The settings, and the columns of a study's own tables, from the schemas in workflow/schemas.

In a schema, `description` is the phrase that an error message quotes, and `details` is the manual's text.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from honeywalk.reference.markdown import code_list, table
from honeywalk.study.schemas import load_schema

Schema = Mapping[str, Any]

TYPES = {
    "array": "a list",
    "boolean": "`true` or `false`",
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
}
BOUNDS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}


def describe_settings(names: Iterable[str]) -> str:
    """A table of the single settings, and then one for each group of them."""
    parts = []
    for settings in (load_schema(name)["properties"] for name in names):
        groups = {key: group for key, group in settings.items() if "properties" in group}
        singles = {key: setting for key, setting in settings.items() if key not in groups}
        parts.append(_settings_table(singles))
        for key, group in groups.items():
            members = {f"{key}.{name}": member for name, member in group["properties"].items()}
            parts += [f"### `{key}`", group["details"], _settings_table(members)]
    return "\n\n".join(parts)


def describe_inputs(names: Iterable[str]) -> str:
    parts = []
    for name in names:
        schema = load_schema(name)
        rows = (
            [
                f"`{key}`",
                column["details"],
                _values(column) + (" Required." if key in schema["required"] else ""),
            ]
            for key, column in schema["properties"].items()
        )
        heading = f"### The table of {name.replace('_', ' ')}"
        parts += [heading, schema["details"], table(["Column", "Meaning", "Values"], rows)]
    return "\n\n".join(parts)


def _settings_table(settings: Mapping[str, Schema]) -> str:
    rows = ([f"`{key}`", each["details"], _values(each), _default(each)] for key, each in settings.items())
    return table(["Setting", "Meaning", "Values", "Default"], rows)


def _values(schema: Schema) -> str:
    if "properties" in schema:
        return f"The keys {code_list(schema['properties'])}."
    if "enum" in schema:
        return f"One of {code_list(value for value in schema['enum'] if value is not None)}."
    if "enum" in schema.get("items", {}):
        return f"A list from {code_list(schema['items']['enum'])}."
    kinds = [schema["type"]] if isinstance(schema["type"], str) else schema["type"]
    kind = " or ".join(TYPES[kind] for kind in kinds if kind != "null")
    bounds = " and ".join(f"{words} {schema[key]:,}" for key, words in BOUNDS.items() if key in schema)
    return kind[0].upper() + kind[1:] + (f", {bounds}." if bounds else ".")


def _default(schema: Schema) -> str:
    """Empty where the setting is simply absent unless it is given."""
    default = schema.get("default")
    if default is None or default == {}:
        return ""
    return f"`{default if isinstance(default, str) else json.dumps(default)}`"
