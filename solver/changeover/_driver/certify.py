"""Write the certificate of a solve: prove each plan's bound once more, and run the checker on it.

docs/certificates.md describes the file. Only what the checker has accepted goes into it.
"""

import gzip
import json
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from changeover import checker
from changeover._certificate.bounds import Proof, prove
from changeover._core.clock import Clock, Stopped
from changeover._core.errors import CrossCheckError, notice
from changeover._core.files import write_bytes
from changeover._core.options import Options
from changeover._core.problem import Matrix
from changeover._core.result import Plan
from changeover._core.task import Incumbent, Task
from changeover._core.ticks import Ticks, same_time
from changeover._driver.attempts import Proved
from changeover._driver.known import starting_orders
from changeover._driver.modes import solve_task
from changeover._driver.progress import reporting
from changeover._search.edited_models import EditedModel, require_unedited_models
from changeover._solvers.highs import one_thread

Document = dict[str, Any]  # a certificate, or a part of one, as JSON

_ITEM_PER_LINE = ("times", "series", "lemmas", "steps")  # the lists that are long
_COMPRESSION = 4  # of gzip's 9: nearly as small a file, in a fraction of the time


@dataclass
class Certifier:
    """Writes a certificate to `path`. `show` hears what is being proved or checked."""

    path: Path
    show: Callable[[str], None] | None = None
    _doing: str = ""

    def certify(
        self,
        task: Task,
        unit: str | None,
        plans: Mapping[str, Plan],
        constraints: Mapping[str, Any],
        searched: Sequence[Proved],
        clock: Clock,
    ) -> dict[str, Plan]:
        """The plans, with those marked that the file covers. A notice tells of each other one."""
        clock = reporting(clock, self.show, lambda: f"certificate: {self._doing}")
        best = _best_searches(searched)
        left_out = _not_provable(task, plans, constraints, best)
        if provable := [mode for mode in plans if mode not in left_out]:
            grids = {best[mode].ticks for mode in provable}
            document = _without_claims(task, unit, constraints, grids)
            for mode in provable:
                try:
                    self._add_claim(document, task, plans[mode], best[mode], clock)
                except Stopped:
                    left_out[mode] = "its proof was stopped"
            if document["claims"] and not _write(document, self.path):
                too_long = f"the proofs take more than {checker.MOST_BYTES:,} bytes"
                left_out |= dict.fromkeys(document["claims"], too_long)

        _tell_of_limits(plans, left_out, self.path)
        return {
            mode: plan if mode in left_out else replace(plan, check="certificate")
            for mode, plan in plans.items()
        }

    def _add_claim(
        self,
        document: Document,
        task: Task,
        plan: Plan,
        search: Proved,
        clock: Clock,
    ) -> None:
        """Prove one plan's bound, and add claim and proof to the document if the checker agrees."""

        def tell(place: str) -> None:
            self._doing = f"checking the {place}"
            clock.check()

        mode, ticks, incumbent = search
        line = checker.Line(document | {"claims": {mode: None}})
        self._doing = f"proving the {mode}"
        with one_thread():
            found = prove(ticks.counted(task), mode, incumbent, line, clock)
        proof = _as_json(found, grain=int(ticks.step / line.step))
        try:
            claim = _claim(line, plan, incumbent, ticks)
            list(checker.check(line, {"claims": {mode: claim}, "proof": {mode: proof}}, tell))
        except checker.Fault as fault:
            raise CrossCheckError(f"The checker refuses the certificate: {fault}.") from None
        document["claims"][mode] = claim
        document["proof"][mode] = proof


def _not_provable(
    task: Task, plans: Mapping[str, Plan], constraints: Mapping[str, Any], searched: Collection[str]
) -> dict[str, str]:
    """The modes that a certificate cannot cover, each with the reason."""
    if "own" in constraints:
        return dict.fromkeys(plans, "the checker does not know your own constraints")
    try:
        if len(task.parts) > 1:  # one part needs no model
            require_unedited_models(task.parts)
    except EditedModel:
        return dict.fromkeys(plans, "the checker does not know your changes to the models")
    left_out = {mode: "its search was stopped" for mode in plans if mode not in searched}
    if "cycle" in plans and "series" in constraints:
        left_out["cycle"] = "no proof is known for a fixed --series; --max-series has one"
    return left_out


def searches_for(task: Task, plans: Mapping[str, Plan], clock: Clock) -> list[Proved]:
    """Search again after a method, such as the DP, that leaves nothing to build a proof on."""
    searched: list[Proved] = []
    known = starting_orders(task, {mode: plan.series for mode, plan in plans.items()})
    to_the_end = replace(task, gap=0.0)  # the certificate must back plans that are called optimal
    with suppress(EditedModel):  # `certify` then tells why nothing is certified
        solve_task(to_the_end, Options(check="off"), clock, known=known, proved=searched)
    return searched


def _best_searches(searched: Sequence[Proved]) -> dict[str, Proved]:
    """For each mode, the search with the highest bound; a later one may have had finer ticks."""
    rising = sorted(searched, key=lambda search: search.ticks.time(search.incumbent.bound))
    return {search.mode: search for search in rising}


def _tell_of_limits(plans: Mapping[str, Plan], left_out: Mapping[str, str], path: Path) -> None:
    """Give a notice for each plan that the file does not prove optimal."""
    for mode, plan in plans.items():
        if mode in left_out:
            notice(f"The {mode} is not certified: {left_out[mode]}.")
        elif plan.status == "feasible":
            notice(
                f"The certificate proves the {mode}'s cost and its bound, not that it is optimal."
            )
    if len(left_out) == len(plans):
        notice(f"Nothing is certified, so {path} was not written.")


def _claim(line: checker.Line, plan: Plan, incumbent: Incumbent, ticks: Ticks) -> Document:
    """A plan with its exact cost and bound."""
    series = [list(order) for order in plan.series]
    if not series:
        return {"series": [], "per_series": None, "bound": None}
    total = checker.plan_time(line, plan.mode, [*map(line.parts, series)], len(series))
    return {
        "series": series,
        "per_series": str(total * line.step / len(series)),
        "bound": str(Fraction(incumbent.bound) * ticks.step),
    }


def _as_json(proof: Proof, grain: int) -> Document:
    """A proof for the file. It was made in ticks, each of which is `grain` of the file's steps."""
    lemmas = [{"grain": grain, **vars(lemma)} for lemma in proof.lemmas]
    if proof.starts is None:
        return {"lemmas": lemmas}
    return {"starts": proof.starts, "lemmas": lemmas}


def _without_claims(
    task: Task, unit: str | None, constraints: Mapping[str, Any], grids: Collection[Ticks]
) -> Document:
    """The part of a certificate that states the problem."""
    matrix = np.where(np.eye(len(task.times), dtype=bool), 0, task.times)
    step, (*rows, set_up, joint_times) = _in_steps(
        np.vstack([matrix, task.first, task.joint]), grids
    )
    # An older checker knows no joint time, and must refuse such a file. Other files stay as it
    # knows them.
    has_joint_time = "joint_time" in constraints
    document: Document = {"format": 2 if has_joint_time else 1, "parts": list(task.parts)}
    if unit:
        document["unit"] = unit
    document |= {"step": str(step), "times": rows}
    if "set_for" in constraints and constraints["set_for"] not in task.parts:
        document["set_up"] = set_up
    if has_joint_time:
        document["joint_times"] = joint_times
    return document | {"constraints": dict(constraints), "claims": {}, "proof": {}}


def _in_steps(times: Matrix, grids: Collection[Ticks]) -> tuple[Fraction, list[list[int | None]]]:
    """The largest step that divides each time and each of these ticks, and the times in it."""
    values, places = np.unique(times, return_inverse=True)
    values = values[np.isfinite(values)]  # infinity was sorted last
    # A float such as 0.1 stands for the multiple of a tick that it is, but for rounding.
    multiples = ([int(n) * ticks.step for n in ticks.count(values)] for ticks in grids)
    exact = [
        max(candidates) if same_time(max(candidates), value) else Fraction(value)
        for value, *candidates in zip(values.tolist(), *multiples, strict=True)
    ]
    divided = [*exact, *(ticks.step for ticks in grids)]
    step = Fraction(
        math.gcd(*(each.numerator for each in divided)),
        math.lcm(*(each.denominator for each in divided)),
    )
    whole = np.array([*(int(each / step) for each in exact), None], dtype=object)
    return step, whole[places.reshape(times.shape)].tolist()


def _write(document: Document, path: Path) -> bool:
    """Write the file whole and return True, unless it is more than the checker reads."""
    text = "".join([*_laid_out(document, "\n"), "\n"]).encode()
    if len(text) > checker.MOST_BYTES:
        return False
    if path.suffix.lower() == ".gz":
        text = gzip.compress(text, compresslevel=_COMPRESSION, mtime=0)
    write_bytes(path, text)
    return True


def _laid_out(value: object, margin: str, key: str = "") -> Iterator[str]:
    """JSON with a line for each key, each row of times, each series and each step."""
    inner = margin + " "
    if value and isinstance(value, dict):
        for at, (name, item) in enumerate(value.items()):
            yield ("," if at else "{") + f'{inner}"{name}": '
            yield from _laid_out(item, inner, name)
        yield margin + "}"
    elif value and isinstance(value, list) and key in _ITEM_PER_LINE:
        for at, item in enumerate(value):
            yield ("," if at else "[") + inner
            yield from _laid_out(item, inner)
        yield margin + "]"
    else:
        yield json.dumps(value, separators=(",", ":"))
