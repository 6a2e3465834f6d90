"""Plant and scenario files: TOML in any common encoding, checked against a pydantic model.

These files are stored for years. A later version may add keys, but must give every file without
`format`, or with `format = 1`, the meaning it has today.
"""

from changeover._read.toml.file import Keys, Table, TomlFile
from changeover._read.toml.keys import ReadingKeys, Text, as_keys
from changeover._read.toml.syntax import FORMAT
from changeover._read.toml.wording import dotted, shown

__all__ = [
    "FORMAT",
    "Keys",
    "ReadingKeys",
    "Table",
    "Text",
    "TomlFile",
    "as_keys",
    "dotted",
    "shown",
]
