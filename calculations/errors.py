"""The one error that bad input raises, whichever form, file or cell it came from."""

from collections.abc import Iterable
from dataclasses import dataclass

FieldPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """What is wrong, and where: keys and list indexes from the top of the input."""

    path: FieldPath
    message: str

    @property
    def field(self) -> str:
        where = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in self.path)
        return where.removeprefix(".")

    def __str__(self) -> str:
        """
        >>> str(Problem(("runs", 0, "name"), "Too long."))
        'runs[0].name: Too long.'
        """
        return f"{self.field}: {self.message}" if self.path else self.message


class InputError(ValueError):
    """Input that cannot be used, with every problem found in it."""

    def __init__(self, problems: str | Iterable[Problem], *, path: FieldPath = ()) -> None:
        self.problems = (Problem(path, problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))
