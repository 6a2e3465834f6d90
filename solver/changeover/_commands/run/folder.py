"""The run folder, a stored format. Every file in it appears whole or not at all.

run.json              marks the folder as ours; its format, and the last command's inputs
runs/KE/KEY.json      one finished run, named by its content
results.csv, summary.csv    rebuilt from the runs by every command
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import date, time
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from changeover._commands.run.jobs import Record, versions
from changeover._core.errors import InputError
from changeover._core.files import PathLike, make_folder, write_bytes

FORMAT = 1  # of the folder; raised only by a change that an older release would misread
RESULTS, SUMMARY = "results.csv", "summary.csv"

_KIND = "changeover run folder"  # tells our run.json from another program's
_MANIFEST, _RUNS, _LOCK = "run.json", "runs", ".changeover.lock"
_DRAFT = ".draft-"  # starts the name of a file that is still being written
# A folder that holds only these counts as empty.
_LITTER = (_LOCK, _DRAFT, ".DS_Store", "Thumbs.db", "desktop.ini")


class Folder:
    """A run folder, which need not exist yet. Anyone may read it; writing needs `claimed`.

    `command` numbers this command among all that have used the folder. It is stored with each run,
    and so tells the runs that were solved now from those that were reused.
    """

    def __init__(self, path: PathLike) -> None:
        if not str(path).strip():
            raise InputError("--out: name a folder.")
        self.path = Path(path)
        self.command = self._commands_so_far() + 1

    @contextmanager
    def claimed(self, provenance: Mapping[str, object]) -> Iterator[None]:
        """Lock the folder, and record in it where this command's inputs came from.

        The system frees the lock when a process dies, so none goes stale.
        """
        make_folder(self.path)
        with ExitStack() as stack:
            try:
                stack.enter_context(FileLock(self.path / _LOCK, timeout=0))
                self.command = self._commands_so_far() + 1
                self._remove_leftovers()
            except Timeout:
                raise InputError(
                    f"{self.path} is in use by another command. Wait for it to end."
                ) from None
            except OSError as error:
                where = error.filename or self.path
                raise InputError(f"Cannot write {where}: {error.strerror or error}.") from error
            manifest = {"kind": _KIND, "format": FORMAT, "commands": self.command}
            manifest |= {**provenance, "versions": versions()}
            text = json.dumps(manifest, indent=1, default=_described)
            _write(self.path / _MANIFEST, text)
            yield

    def load(self, key: str) -> Record | None:
        """The stored run of this name. A damaged record counts as missing."""
        try:
            record = Record.model_validate(json.loads(self._file(key).read_bytes()))
        except (OSError, ValueError, RecursionError):
            return None
        return record if record.run == key else None

    def save(self, record: Record) -> None:
        """Store a finished run, marked as solved by this command."""
        path = self._file(record.run)
        make_folder(path.parent)
        _write(path, json.dumps(record.model_dump() | {"command": self.command}))

    def _remove_leftovers(self) -> None:
        """Drafts of a killed command go. So do old tables, which could pass for the new ones."""
        leftovers = [self.path / RESULTS, self.path / SUMMARY]
        for pattern in (f"{_DRAFT}*", f"{_RUNS}/*/{_DRAFT}*"):
            leftovers += self.path.glob(pattern)
        for path in leftovers:
            path.unlink(missing_ok=True)

    def _file(self, key: str) -> Path:
        """Subfolders by the name's first letters keep a million runs out of one directory."""
        return self.path.joinpath(_RUNS, key[:2], f"{key}.json")

    def _commands_so_far(self) -> int:
        """How many commands have used the folder. One that is not ours is refused."""
        try:
            names = sorted(path.name for path in self.path.iterdir())
        except FileNotFoundError:
            return 0
        except NotADirectoryError:
            raise InputError(f"--out: {self.path} is a file, not a folder.") from None
        except (OSError, ValueError) as error:
            raise InputError(f"--out: cannot open {self.path}: {error}.") from None
        if not (others := [name for name in names if not name.startswith(_LITTER)]):
            return 0
        if (manifest := _manifest(self.path)) is None:
            raise InputError(
                f"--out: {self.path} holds other files, such as {others[0]!r}, and no readable "
                f"{_MANIFEST} from this program. Name a new or an empty folder."
            )
        if (found := manifest.get("format")) != FORMAT:
            raise InputError(
                f"--out: {self.path} has format {found}, which needs a newer changeover; "
                f"this one reads format {FORMAT}. Upgrade, or name another folder."
            )
        return commands if type(commands := manifest.get("commands")) is int else 0


def in_run_folder(file: Path) -> bool:
    """Whether `run` wrote this file, so that a pattern must not take it for a matrix."""
    if file.name in (_MANIFEST, RESULTS, SUMMARY):
        return _manifest(file.parent) is not None
    runs = file.parent.parent
    return runs.name == _RUNS and _manifest(runs.parent) is not None


def _manifest(folder: Path) -> dict[str, Any] | None:
    """The content of the folder's run.json, if it is readable and ours."""
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return manifest if isinstance(manifest, dict) and manifest.get("kind") == _KIND else None


def _described(value: object) -> str:
    """A setting that JSON has no type for: a date, or a table that a dictionary held in memory."""
    return str(value) if isinstance(value, date | time) else f"<{type(value).__name__}>"


def _write(path: Path, text: str) -> None:
    write_bytes(path, f"{text}\n".encode("ascii"))
