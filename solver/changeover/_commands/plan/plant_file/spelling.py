"""A part is spelt in a product, among a machine's times and in its matrix. Match the three."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from changeover._commands.plan.plant_file.schema import form_of
from changeover._commands.plan.plant_file.sources import Sources
from changeover._core.errors import InputError, notice
from changeover._core.problem import folded, position
from changeover._core.text import count
from changeover._read.toml import dotted


def matrix_labels(
    sources: Sources, name: str, parts: Sequence[str], timed: Iterable[str], needed: set[str]
) -> dict[str, str]:
    """The matrix's label for each timed part. `needed` are the products' parts, folded."""
    keys = ("machines", name, "time_per_piece")
    inline = form_of(sources.sound(*keys)) == "<inline>"
    spelt, spare = dict[str, str](), []
    for part in timed:
        try:
            label = parts[position(parts, part, "in the changeover matrix")]
        except InputError as error:
            if inline or folded(part) in needed:
                sources.fault(keys, str(error).replace(": ", " ", 1))
            else:
                spare.append(part)  # a file of times may be a catalogue of the whole plant
            continue
        if spelt.setdefault(label, part) != part:
            sources.fault(keys, f"{spelt[label]!r} and {part!r} are the same part.")
    if spare:
        notice(
            f"{dotted(*keys)}: left out {count(len(spare), 'part')} that neither the matrix "
            f"nor a product has, such as {spare[0]!r}."
        )
    return {part: label for label, part in spelt.items()}


def timed_parts(
    sources: Sources, product: str, pieces: Mapping[str, int], times: Mapping[str, Fraction]
) -> dict[str, str]:
    """Those of a product's parts that have a time, each with its spelling among the times."""
    alike: dict[str, list[str]] = {}
    for key in (key for key in times if key not in pieces):
        alike.setdefault(folded(key), []).append(key)
    found: dict[str, str] = {}
    for part in pieces:
        keys = [part] if part in times else alike.get(folded(part), [])
        if len(keys) > 1 or (keys and keys[0] not in pieces and keys[0] in found.values()):
            cause = f"part {part!r} is ambiguous; a machine has {' and '.join(map(repr, keys))}."
            sources.fault(("products", product, "parts"), cause)
        if keys:
            found[part] = keys[0]
    return found
