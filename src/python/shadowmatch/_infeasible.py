"""The error for rules that no matching obeys, under the caller's labels."""
import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._arrays import Array
from ._native import Infeasibility, copy_of, library
from ._result import Vertices

SHOWN = 5


class InfeasibleError(ValueError):
    """No matching obeys the rules: the `needy` must be in `need` pairs, but there is `room` for
    fewer. The message names a few labels, and the attributes have all."""

    needy: list[Any]
    partners: list[Any]
    """The others who can take them."""
    side: str | None
    """That of the needy: "source" or "target", or None unless they have one side."""
    need: int
    room: int


def _some(labels: list[Any]) -> str:
    more = f" and {len(labels) - SHOWN:,} more" if len(labels) > SHOWN else ""
    return ", ".join(map(repr, labels[:SHOWN])) + more


def infeasible(needy: list[Any], side: str | None, need: int, partners: list[Any], room: int,
               message: str = "") -> InfeasibleError:
    one = len(needy) == 1
    who = f"{side or 'vertex'}" if one else f"{side}s" if side else "vertices"
    supply = (f"there is room for only {room:,}" if room or partners
              else f"{'has' if one else 'have'} no usable edge")
    error = InfeasibleError(message or (
        f"no matching obeys the rules: the {who} {_some(needy)} must be in {need:,} "
        f"pair{'s' * (need != 1)}, but {supply}"
        + (f", with {_some(partners)}" if partners else "")))
    error.needy, error.side, error.need = needy, side, need
    error.partners, error.room = partners, room
    return error


@contextmanager
def explained(matcher: ctypes.c_void_p, name: Callable[[Array], Vertices],
              absent: Callable[[], list[tuple[Any, str | None, int]]] | None = None
              ) -> Iterator[None]:
    """Around the calls that solve. `absent` is for files, where the library's message has the
    labels, but its lists lack those that are no vertices."""
    try:
        yield
    except ValueError as error:
        reason = Infeasibility()
        # After any other error, such as a callback's, the matcher may still be at work.
        if not getattr(error, "from_library", False) or not library.sm_matcher_infeasibility(
                matcher, ctypes.byref(reason), ctypes.sizeof(reason)):
            raise
        needy = name(copy_of(reason.needy, reason.needy_count, np.uint32))
        partners = name(copy_of(reason.partners, reason.partner_count, np.uint32))
        labels, sides = needy.labels.tolist(), set(needy.sides.tolist())
        lacking = absent() if absent and not labels else []
        # The sum differs if the library has matched other spellings, as under fold_labels.
        if lacking and sum(count for _, _, count in lacking) == reason.need:
            labels, sides = [row[0] for row in lacking], {row[1] for row in lacking}
        raise infeasible(labels, sides.pop() if len(sides) == 1 else None, reason.need,
                         partners.labels.tolist(), reason.room,
                         str(error) if absent else "") from None
