"""Check a certificate that `changeover solve --certificate` wrote:  python checker.py proof.json

The exit code is 0 if every claim holds, 4 if one does not, and 2 for a file that is no certificate.
This file stands alone, and computes in whole numbers and fractions only. To trust a certificate,
you need to trust this file and nothing else.

A *series* makes each of the m parts once. The parts are nodes 0 to m - 1, and node m is "outside",
so that a series is a *circuit*: from outside through every part, and back. Z[i, j] is the least
changeover time of a series that starts with i and ends with j.

A certificate has a *claim* for each mode: a plan, its cost, and a lower bound on the cost of every
plan. The sections of this file check it in this order:

1. Reading. Each value is checked for its type and range, and the problem becomes a `Line`.
2. The plan. It must be valid, and cost what is claimed.
3. Lemmas. Each says that no series is cheaper than some number, where its first and its last part
   add a number of their own, their *potential*. It is proved by supposing a cheaper series, and
   closing arcs until that has nowhere to go. Each lemma gives lower bounds on entries of Z.
4. The bound. Every plan is made of series, so those bounds on Z give a bound on every plan.
"""

import gzip
import json
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise, permutations, product
from pathlib import Path
from typing import Any, NamedTuple

# These limits keep a hostile file from exhausting time or memory. No conclusion rests on them.
MOST_BYTES = 2**28  # of the unpacked file
MOST_SERIES = 10_000  # in a campaign, as in `solve`
MOST_SETS = 100_000  # sets of parts in one layer of `Case.exhaust`
MOST_MODULUS = 1000  # of a Gomory cut, which takes a table of this length

# A result states its joint time as a float. This is how far, relative to the exact time, the
# rounding of a few floating-point operations can have moved it.
FLOAT_NOISE = Fraction(1, 2**49)

MODES = {"path", "tour", "cycle", "campaign"}
CONSTRAINTS = {"start", "end", "set_for", "series", "max_series", "campaign", "joint_time"}
RULES = {"before", "together", "no_joint"}

# The rules of inference, which are methods of `Case`, with the number of values that each takes.
STEPS = {
    "leave": 1,
    "last": 1,
    "first": 1,
    "between": 3,
    "runs": 1,
    "group": 1,
    "round": 4,
    "close": 2,
    "split": 3,
    "exhaust": 0,
    "done": 0,
}

Json = Any  # a value from the file, of which nothing is known until it has been checked
Arc = tuple[int, int]  # from one node to another
Table = dict[Arc, int]  # a lower bound on each Z[i, j]; no entry where there is no such series
Tell = Callable[[str], object]  # hears of each place in the file before it is checked


class Row(NamedTuple):
    """An inequality: the coefficients of a circuit's arcs add up to `least` or more."""

    coefficients: dict[Arc, int]  # 0 for an arc that is not listed
    least: int


class Fault(Exception):
    """Something is malformed, or does not follow."""


def need(holds: object, fault: str) -> None:
    """Refuse the certificate unless a condition holds. Every condition is stated through this."""
    if not holds:
        raise Fault(fault)


# 1. Reading. Every value passes one of these, so that no float, boolean or stray index gets in.


@contextmanager
def reading(place: str) -> Iterator[None]:
    """Let a fault in this block name its place."""
    try:
        yield
    except Fault as fault:
        raise Fault(f"in {place}, {fault}") from None


def whole(value: Json, least: int | None = None) -> int:
    """A whole number, which is `least` or more if that is given."""
    need(type(value) is int, "a whole number is expected")
    need(least is None or value >= least, f"a number is below {least}")
    number: int = value
    return number


def listed(value: Json, length: int | None = None) -> list[Json]:
    """A list, which has this length if one is given."""
    need(type(value) is list, "a list is expected")
    need(length in (None, len(value)), f"a list of {length} is expected")
    items: list[Json] = value
    return items


def keyed(value: Json, *keys: str) -> dict[str, Json]:
    """An object that has at least these keys."""
    need(type(value) is dict, "an object is expected")
    for key in keys:
        need(key in value, f"the key '{key}' is missing")
    entries: dict[str, Json] = value
    return entries


def indices(values: Json, count: int) -> set[int]:
    """A list of different numbers from 0 to count - 1, as a set."""
    found = {whole(value, 0) for value in listed(values)}
    need(len(found) == len(values), "an index is repeated")
    need(all(value < count for value in found), f"an index is above {count - 1}")
    return found


def by_part(values: Json, m: int, least: int | None = None) -> dict[int, int]:
    """A list with a number or null for each part, as a dictionary without the nulls."""
    numbered = enumerate(listed(values, m))
    return {part: whole(value, least) for part, value in numbered if value is not None}


def fraction(text: Json) -> Fraction:
    """A fraction in text, which is not negative."""
    form = r"[0-9]{1,999}(/[1-9][0-9]{0,999})?"
    need(type(text) is str and re.fullmatch(form, text), 'a fraction such as "365/2" is expected')
    return Fraction(text)


def read(path: str | Path) -> Json:
    """The JSON in a file, which is compressed if its name ends in .gz."""

    def without_repeats(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
        # A person would read the first of two equal keys, and the parser would keep the second.
        need(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    opener = gzip.open if str(path).lower().endswith(".gz") else open
    try:
        with opener(path, "rb") as file:
            text = file.read(MOST_BYTES + 1)
        need(len(text) <= MOST_BYTES, f"it has more than {MOST_BYTES:,} bytes")
        return json.loads(text, object_pairs_hook=without_repeats)
    except (OSError, EOFError, zlib.error, ValueError, RecursionError, MemoryError) as error:
        raise Fault(f"it cannot be read as JSON ({error})") from None


class Line:
    """The problem that the claims are about. Every time is a whole number of `step`."""

    m: int  # the number of parts
    number: dict[str, int]  # of each part, by its name
    step: Fraction
    times: dict[Arc, int]  # of the changeovers that are allowed; 0 from a part to itself
    joint_times: list[int]  # to go on with the part that ended one series, in the next series

    set_up: dict[int, int]  # the parts that may start a path or a campaign, with the time for that
    ends: set[int]  # the parts that may end one
    fixed_length: bool  # whether the cycle must have a given number of series
    most_series: int  # in a cycle
    campaign: int  # the number of series in the campaign

    joints: set[int]  # the parts that may end one series and start the next
    groups: list[set[int]]  # each is made without another part in between
    later: list[set[int]]  # for each node, the parts that must come after it
    earlier: list[set[int]]  # and those that must come before it

    def __init__(self, document: Json) -> None:
        version = whole(keyed(document, "format")["format"])
        need(version in (1, 2), "its format is newer, or unknown")
        keyed(document, "parts", "step", "times", "constraints", "claims", "proof")
        need(keyed(document["claims"]), "it claims nothing")
        need(document["claims"].keys() <= MODES, "a mode is unknown")
        constraints = keyed(document["constraints"])
        need(constraints.keys() <= CONSTRAINTS | RULES, "a constraint is unknown")
        has_joint_time = "joint_time" in constraints
        need(has_joint_time == (version == 2), "format 2, and no other, has a joint time")

        with reading("the matrix"):
            self.read_matrix(document)
            self.joint_times = self.read_joint_times(document) if has_joint_time else [0] * self.m
        with reading("the constraints"):
            self.read_ends(document)
            self.read_lengths(constraints)
            self.read_rules(constraints)

    def parts(self, names: Json) -> list[int]:
        """A list of names, as the parts' numbers."""
        known = all(type(name) is str and name in self.number for name in listed(names))
        need(known, "a name is not among the parts")
        return [self.number[name] for name in names]

    def read_matrix(self, document: Json) -> None:
        """The parts, the step and the times."""
        names = listed(document["parts"])
        need(names and all(type(name) is str for name in names), "the parts must be names")
        self.m = len(names)
        self.number = {name: part for part, name in enumerate(names)}
        need(len(self.number) == self.m, "a part is repeated")
        self.step = fraction(document["step"])
        need(self.step, "the step is 0")
        self.times = {}
        for i, row in enumerate(listed(document["times"], self.m)):
            for j, time in by_part(row, self.m, 0).items():
                self.times[i, j] = time
            self.times[i, i] = 0

    def read_joint_times(self, document: Json) -> list[int]:
        """Each part's time at a joint. Where the constraint names one time, all must be that."""
        times = [whole(time, 0) for time in listed(document.get("joint_times"), self.m)]
        stated = document["constraints"]["joint_time"]
        if stated != "diagonal":
            is_time = type(stated) in (int, float) and 0 <= stated < float("inf")
            need(is_time, 'the joint time must be a number or "diagonal"')
            exact = times[0] * self.step
            agrees = len(set(times)) == 1 and abs(Fraction(stated) - exact) <= exact * FLOAT_NOISE
            need(agrees, "the joint times are not the one that the constraints state")
        return times

    def read_ends(self, document: Json) -> None:
        """How a path or a campaign may start and end."""
        constraints, names = document["constraints"], document["parts"]
        state = constraints.get("set_for", "")
        need(type(state) is str, "set_for must be a name")
        if "set_for" not in constraints:
            set_up = dict.fromkeys(range(self.m), 0)
        elif state in self.number:
            set_up = {j: time for (i, j), time in self.times.items() if i == self.number[state]}
        else:  # the machine is set for something that is not made, and so has no row in `times`
            set_up = by_part(document.get("set_up"), self.m, 0)
        starts = self.parts([constraints["start"]] if "start" in constraints else names)
        self.set_up = {part: set_up[part] for part in starts if part in set_up}
        self.ends = set(self.parts([constraints["end"]] if "end" in constraints else names))

    def read_lengths(self, constraints: dict[str, Json]) -> None:
        """How many series a cycle and a campaign have."""
        self.fixed_length = "series" in constraints
        whole(constraints.get("series", 1), 1)
        self.most_series = whole(constraints.get("max_series", max(self.m, MOST_SERIES)), 1)
        self.campaign = whole(constraints.get("campaign", 1), 1)
        need(self.campaign <= MOST_SERIES, f"a campaign has more than {MOST_SERIES:,} series")

    def read_rules(self, constraints: dict[str, Json]) -> None:
        """The sequencing rules. One that looks like a rule but would enforce nothing is refused."""
        self.joints = set(range(self.m)) - set(self.parts(constraints.get("no_joint", [])))

        groups = [set(self.parts(group)) for group in listed(constraints.get("together", []))]
        need(all(groups), "a rule of `together` names no part")
        self.groups = [group for group in groups if len(group) < self.m]

        # In a chain, each link is a part or a list of parts, and comes before the next link.
        self.later = [set() for _ in range(self.m + 1)]
        for chain in listed(constraints.get("before", [])):
            links = [self.parts(link if type(link) is list else [link]) for link in listed(chain)]
            need(len(links) > 1, "a rule of `before` has fewer than two links")
            need(all(links), "a rule of `before` has a link without a part")
            for link, next_link in pairwise(links):
                for part in link:
                    self.later[part].update(next_link)
        self.complete_order()
        self.earlier = [{a for a in range(self.m) if b in self.later[a]} for b in range(self.m + 1)]

    def complete_order(self) -> None:
        """Add to `later` all that follows from it, until nothing more does."""
        pairs = 0
        while pairs < sum(map(len, self.later)):
            pairs = sum(map(len, self.later))
            for via, a in product(range(self.m), repeat=2):  # order is transitive
                if via in self.later[a]:
                    self.later[a] |= self.later[via]
            for group in self.groups:
                self.order_as_one(group)

    def order_as_one(self, group: set[int]) -> None:
        """A group is unbroken. So an outsider that precedes or follows one member does so all."""
        after_group = {b for a in group for b in self.later[a]} - group
        for a in range(self.m):
            if a in group:
                self.later[a] |= after_group
            elif self.later[a] & group:
                self.later[a] |= group

    def may_follow(self, a: int, b: int) -> bool:
        """Whether b may come right after a: not if it must come before, nor a part between."""
        return a != b and a not in self.later[b] and self.later[a].isdisjoint(self.earlier[b])

    def has_loop(self) -> bool:
        """Whether the rules put a part before itself, so that no series keeps them."""
        return any(part in self.later[part] for part in range(self.m))


# 2. The plan.


def check_series(line: Line, order: tuple[int, ...]) -> None:
    """A series makes each part once, and keeps the rules."""
    need(sorted(order) == list(range(line.m)), "a series does not make each part once")
    place = {part: at for at, part in enumerate(order)}
    need(all(place[a] < place[b] for a in order for b in line.later[a]), "`before` is broken")
    for group in line.groups:
        places = sorted(place[part] for part in group)
        need(all(a + 1 == b for a, b in pairwise(places)), "`together` is broken")


def time_at_joints(line: Line, chain: list[list[int]]) -> int:
    """The time between series that follow each other, which must meet at a part that may."""
    total = 0
    for series, next_series in pairwise(chain):
        joint = next_series[0]
        need(series[-1] == joint, "a series does not start with the part that ended the last")
        need(joint in line.joints, "`no_joint` is broken")
        total += line.joint_times[joint]
    return total


def plan_time(line: Line, mode: str, series: list[list[int]], count: int) -> int:
    """The total time of a plan, which must be valid.

    It has `count` series, or as a cycle at most so many.
    """
    need(len(series) <= count if mode == "cycle" else len(series) == count, "wrong series count")
    for order in dict.fromkeys(map(tuple, series)):
        check_series(line, order)
    total = time_at_joints(line, [*series, series[0]] if mode == "cycle" else series)

    start, end = series[0][0], series[-1][-1]
    arcs = [arc for order in series for arc in pairwise(order)]
    if mode == "tour":
        arcs.append((end, start))
    need(all(arc in line.times for arc in arcs), "the plan has a forbidden changeover")
    total += sum(line.times[arc] for arc in arcs)

    if mode in ("path", "campaign"):
        need(start in line.set_up, "the plan may not start with its first part")
        need(end in line.ends, "the plan may not end with its last part")
        total += line.set_up[start]
    return total


# 3. Lemmas.


class Case:
    """Some circuits: those that use only the open `arcs` and satisfy all the `rows`.

    Each method that `STEPS` names is a rule of inference. It adds a row or closes arcs, and loses
    no circuit of the case that keeps the line's rules. Its docstring says why.
    """

    def __init__(
        self, line: Line, arcs: set[Arc], rows: list[Row], tell: Callable[[], object]
    ) -> None:
        self.line = line
        self.arcs = arcs  # replaced and never changed, so that cases can share it
        self.rows = rows
        self.tell = tell  # called now and then during a long step
        self.n = line.m + 1
        self.nodes = set(range(self.n))

    def block(self, tails: set[int], heads: set[int], each: int = 1) -> dict[Arc, int]:
        """The same coefficient for each open arc from one of the tails to one of the heads."""
        return dict.fromkeys(self.arcs.intersection(product(tails, heads)), each)

    def crosses(self, tails: set[int], avoided: Iterable[int] = ()) -> None:
        """Add the row: some arc leaves these nodes, and touches none of the avoided."""
        heads = self.nodes - tails
        need(tails and heads, "a set must have a node inside and a node outside")
        self.rows.append(Row(self.block(tails.difference(avoided), heads.difference(avoided)), 1))

    def leave(self, nodes: Json) -> None:
        """A circuit visits every node, so it leaves every set (subtour elimination)."""
        self.crosses(indices(nodes, self.n))

    def last(self, parts: Json) -> None:
        """Take the arc out of the last part that is made of a set.

        All of the set is made by then, so neither end of that arc must precede a part of the set.
        """
        inside = indices(parts, self.line.m)
        predecessors = {a for b in inside for a in self.line.earlier[b]}
        self.crosses(inside, predecessors)

    def first(self, parts: Json) -> None:
        """Take the arc into the first part that is made of a set.

        None of the set is made before, so neither end of that arc must follow a part of the set.
        """
        inside = indices(parts, self.line.m)
        successors = {b for a in inside for b in self.line.later[a]}
        self.crosses(self.nodes - inside, successors)

    def between(self, nodes: Json, a: Json, b: Json) -> None:
        """On its way from a to a later b, a series leaves a set that holds a and not b.

        On that way it meets nothing that must come before a or after b, and it is never outside.
        """
        inside, line = indices(nodes, self.n), self.line
        need(whole(a) in inside and whole(b) not in inside, "the set must hold a, and not b")
        need(b in line.later[a], "no rule puts a before b")
        self.crosses(inside, line.earlier[a] | line.later[b] | {line.m})

    def runs(self, sets: Json) -> None:
        """Two disjoint sets, each with a part before one of the other, are not both unbroken.

        So of k sets that are all like that in pairs, every one but one is left twice or more,
        which makes 2k - 1 arcs.
        """
        groups, later = [indices(parts, self.line.m) for parts in listed(sets)], self.line.later
        for one, other in permutations(groups, 2):
            need(one.isdisjoint(other), "two sets overlap")
            need(any(later[a] & other for a in one), "a set has no part before one of another")
        need(len(groups) > 1, "two sets or more are expected")
        leaving: dict[Arc, int] = {}
        for inside in groups:
            leaving |= self.block(inside, self.nodes - inside)
        self.rows.append(Row(leaving, 2 * len(groups) - 1))

    def group(self, parts: Json) -> None:
        """Parts that are made together are left only once."""
        inside = indices(parts, self.n)
        need(inside in self.line.groups, "no rule keeps these parts together")
        self.rows.append(Row(self.block(inside, self.nodes - inside, -1), -1))

    def added(self, weights: Json, leave: Json, enter: Json) -> Row:
        """A sum of rows, each with a weight that is not negative, holds if they all do.

        A circuit leaves and enters each node exactly once. So a number of either sign may also be
        added to all arcs out of a node (`leave`) or into it (`enter`), and to the right-hand side.
        """
        least = sum(map(whole, listed(leave, self.n) + listed(enter, self.n)))
        total = {arc: leave[arc[0]] + enter[arc[1]] for arc in self.arcs}
        indices([listed(pair, 2)[0] for pair in listed(weights)], len(self.rows))
        for row_number, weight in weights:
            coefficients, its_least = self.rows[row_number]
            least += whole(weight, 0) * its_least
            for arc in coefficients.keys() & self.arcs:
                total[arc] += weight * coefficients[arc]
        return Row(total, least)

    def round(self, q: Json, weights: Json, leave: Json, enter: Json) -> None:
        """Gomory's mixed-integer cut from a sum of rows, in whole numbers modulo q.

        A circuit exceeds each row by a whole surplus s >= 0. With those, the sum is an equation:
        the circuit's coefficients, and -weight taken s times for each row, add up to `least`.

        The function g depends only on the remainder modulo q, and g(x + y) <= g(x) + g(y). So the
        g of those terms add up to g(least) or more. Writing each s as its row's left-hand side
        less its right-hand side gives the new row. Nothing in that is negative, so an arc that
        satisfies it alone still does so with its coefficient cut down to the right-hand side.
        """
        total, least = self.added(weights, leave, enter)
        need(2 <= whole(q) <= MOST_MODULUS, f"the modulus must be from 2 to {MOST_MODULUS}")
        remainder = least % q
        g = [min(r * (q - remainder), (q - r) * remainder) for r in range(q)]

        of_surpluses = [[row_number, g[-weight % q]] for row_number, weight in weights]
        written_out, goal = self.added(of_surpluses, [0] * self.n, [0] * self.n)
        goal += g[remainder]
        cut = {arc: value + g[total[arc] % q] for arc, value in written_out.items()}
        need(min([goal, *cut.values()]) >= 0, "a rounded row has a negative number")
        self.rows.append(Row({arc: min(value, goal) for arc, value in cut.items() if value}, goal))

    def close(self, weights: Json, enter: Json) -> None:
        """Close each arc with which a sum of rows is out of reach (reduced-cost fixing).

        A circuit takes one arc out of each node, at best the one with the largest coefficient.
        If those exceed the right-hand side by `spare`, no arc can be worse than that by more.
        """
        total, least = self.added(weights, [0] * self.n, enter)
        best: dict[int, int] = {}
        for (tail, _), value in total.items():
            if tail not in best or value > best[tail]:
                best[tail] = value
        spare = sum(best.values()) - least
        self.arcs = {arc for arc, value in total.items() if best[arc[0]] - value <= spare}

    def split(self, tails: Json, heads: Json, k: Json) -> "Case":
        """A circuit has at most k arcs from these tails to these heads, or at least k + 1.

        This case goes on with the former, and the latter is returned.
        """
        sides = indices(tails, self.n), indices(heads, self.n)
        more = Row(self.block(*sides), whole(k) + 1)
        other = Case(self.line, self.arcs, [*self.rows, more], self.tell)
        self.rows.append(Row(self.block(*sides, -1), -k))
        return other

    def exhaust(self) -> None:
        """Build all circuits of the open arcs, and close all arcs if none satisfies row 0.

        This is Held and Karp's recursion, over the sets of parts that the rules let a series make
        first. Of the ways to make one set and stop at one node, the best for row 0 stands for all.
        """
        _, least = self.rows[0]
        m = self.line.m
        groups = [as_bits(group) for group in self.line.groups]
        due = [as_bits(self.line.earlier[part]) for part in range(m)]
        due.append(as_bits(range(m)))  # outside comes last, when every part is made

        layer = {0: {m: 0}}  # for each set that is made, and each last node: the best total
        for _ in self.nodes:
            self.tell()
            shorter, layer = layer, {}
            for made, totals in shorter.items():
                begun = [group for group in groups if 0 < made & group < group]
                for node, total in self.extensions(made, totals, due):
                    if all(group >> node & 1 for group in begun):
                        layer.setdefault(made | 1 << node, {})[node] = total
                need(len(layer) <= MOST_SETS, "a series has too many beginnings to try")
        if all(totals[m] < least for totals in layer.values()):
            self.arcs = set()

    def extensions(
        self, made: int, totals: dict[int, int], due: list[int]
    ) -> Iterator[tuple[int, int]]:
        """Each node that can come next after the set `made`, with its best total for row 0."""
        coefficients, _ = self.rows[0]
        for node in self.nodes:
            if made >> node & 1 or made & due[node] != due[node]:
                continue
            ways = [
                total + coefficients.get((last, node), 0)
                for last, total in totals.items()
                if (last, node) in self.arcs
            ]
            if ways:
                yield node, max(ways)

    def done(self) -> None:
        """The case holds no circuit if some node cannot be left, or cannot be entered."""
        tails, heads = {arc[0] for arc in self.arcs}, {arc[1] for arc in self.arcs}
        need(min(len(tails), len(heads)) < self.n, "every node still has a way in and a way out")


def as_bits(parts: Iterable[int]) -> int:
    """A set of parts as a number, whose bit p is 1 if part p is in the set."""
    return sum(1 << part for part in parts)


def refute(
    line: Line, arcs: set[Arc], supposition: Row, steps: Json, where: str, tell: Tell
) -> None:
    """Follow the steps, which must show that no circuit on these arcs satisfies the supposition."""
    cases = [Case(line, arcs, [supposition], lambda: tell(where))]  # the last is the one at hand
    for at, step in enumerate(listed(steps), 1):
        tell(f"{where}, step {at:,} of {len(steps):,}")
        need(cases, "no case is left for this step")
        need(listed(step) and step[0] in list(STEPS), "the rule is unknown")
        rule, *values = step
        other = getattr(cases[-1], rule)(*listed(values, STEPS[rule]))
        if rule == "split":
            cases.insert(-1, other)
        elif rule == "done":
            cases.pop()
    need(not cases, "the steps end, but a case is still open")


def apply_lemma(line: Line, lemma: Json, table: Table, where: str, tell: Tell) -> None:
    """Check a lemma, and raise the table of bounds on Z to match.

    It says that  scale * time + first[i] + last[j] >= least  for every series from an i to a j
    that both have a potential. With `least` null, it says that there is no such series.
    Each changeover counts in whole grains, rounded down, which can only make a series cheaper.
    """
    keyed(lemma, "grain", "scale", "first", "last", "least", "steps")
    m, grain, scale = line.m, whole(lemma["grain"], 1), whole(lemma["scale"], 1)
    first, last, least = by_part(lemma["first"], m), by_part(lemma["last"], m), lemma["least"]

    costs = {
        arc: time // grain * scale for arc, time in line.times.items() if line.may_follow(*arc)
    }
    costs |= {(m, i): potential for i, potential in first.items() if not line.earlier[i]}
    costs |= {(j, m): potential for j, potential in last.items() if not line.later[j]}
    if least is None:
        supposition = Row({}, 0)  # any circuit at all
    else:  # cost <= least - 1, with both sides negated
        supposition = Row({arc: -cost for arc, cost in costs.items()}, 1 - whole(least))
    refute(line, set() if line.has_loop() else set(costs), supposition, lemma["steps"], where, tell)

    for i, j in table.keys() & product(first, last):
        if least is None:
            del table[i, j]
        else:
            grains = -((first[i] + last[j] - least) // scale)  # rounded up, as grains are whole
            table[i, j] = max(table[i, j], grains * grain)


# 4. From the table to a bound on each mode.


def onward(reach: dict[int, int], table: Table) -> dict[int, int]:
    """Given the least cost of getting to each part, the same after one more series."""
    after: dict[int, int] = {}
    for (i, j), time in table.items():
        if i in reach and (j not in after or reach[i] + time < after[j]):
            after[j] = reach[i] + time
    return after


def chain_totals(line: Line, table: Table, count: int, tell: Tell) -> list[int]:
    """A bound on a path or a campaign, for each part that it can end with.

    It is a set-up, and then `count` series that meet at joints.
    """
    reach = onward(line.set_up, table)
    for made in range(1, count):
        tell(f"campaign, series {made + 1:,} of {count:,}")
        joints = reach.keys() & line.joints
        reach = onward({part: reach[part] + line.joint_times[part] for part in joints}, table)
    return [reach[part] for part in reach.keys() & line.ends]


def tour_totals(line: Line, table: Table, parts: Json) -> list[int]:
    """A bound on a tour, which is a series and the changeover back, for each start and end.

    Only tours that start with one of `parts` matter, if that set splits no group and holds each
    part that precedes another. For the parts that a tour makes before any of the set can then be
    moved to its end, at the same cost.
    """
    starts = indices(parts, line.m)
    need(starts, "the tour has no starts")
    need(all(g <= starts or not g & starts for g in line.groups), "the starts split a group")
    need(all(a in starts for a in range(line.m) if line.later[a]), "the starts lack an early part")
    closed = ((i, j) for i, j in table if i in starts and (j, i) in line.times)
    return [table[i, j] + line.times[j, i] for i, j in closed]


def has_cheaper_cycle(line: Line, table: Table, bound: Fraction | None, tell: Tell) -> bool:
    """Whether the table allows a cycle below the bound per series; without a bound, any cycle.

    Take the bound off the cost of every series with its joint. A cheaper cycle then has a negative
    total. If there is one, a cap on the number of series may still exclude it.
    """
    excess = {}
    for (i, j), time in table.items():
        if i in line.joints and j in line.joints:
            cost = time + line.joint_times[j]
            excess[i, j] = -1 if bound is None else cost * bound.denominator - bound.numerator
    if not has_negative_cycle(line, excess):
        return False
    # A negative closed walk holds a negative cycle of at most m series.
    return line.most_series >= line.m or has_short_negative_walk(line, excess, tell)


def has_negative_cycle(line: Line, costs: Table) -> bool:
    """Bellman and Ford's test: without one, the least costs of walks stop falling within m arcs."""
    reach = dict.fromkeys(line.joints, 0)
    for _ in range(line.m):
        lower = {j: cost for j, cost in onward(reach, costs).items() if cost < reach[j]}
        if not lower:
            return False
        reach |= lower
    return True


def has_short_negative_walk(line: Line, costs: Table, tell: Tell) -> bool:
    """Whether a walk of at most `most_series` arcs returns to its start with a negative total."""
    for start in line.joints:
        tell(f"cycle, from part {start}")
        reach = {start: 0}
        for _ in range(line.most_series):
            reach = onward(reach, costs)
            if reach.get(start, 0) < 0:
                return True
    return False


# All of a certificate.


class Proved(NamedTuple):
    """A valid plan costs `cost` per series, and none costs less than `bound`.

    Both are None if it is proved that no plan exists.
    """

    cost: Fraction | None
    bound: Fraction | None

    def __str__(self) -> str:
        if self.cost is None:
            return "no plan exists."
        if self.bound == self.cost:
            return f"{self.cost} per series, and optimal."
        left_open = "Whether a plan lies between the two is left open."
        return f"{self.cost} per series, and none is below {self.bound}. {left_open}"


def series_count(line: Line, mode: str) -> int:
    """The number of series in a plan of this mode; for a cycle, the most."""
    return {"path": 1, "tour": 1, "cycle": line.most_series, "campaign": line.campaign}[mode]


def check_plan(line: Line, mode: str, claim: Json) -> Proved:
    """Check a claim's plan and its cost. The bound that is returned has yet to be checked."""
    need(mode != "cycle" or not line.fixed_length, "a fixed number of series cannot be certified")
    series = [line.parts(order) for order in listed(keyed(claim, "series")["series"])]
    if not series:
        need(claim.get("per_series") is claim.get("bound") is None, "there is a cost but no plan")
        return Proved(None, None)
    total = plan_time(line, mode, series, series_count(line, mode))
    cost = Fraction(total, len(series)) * line.step
    need(cost == fraction(claim.get("per_series")), f"the plan costs {cost} per series")
    return Proved(cost, fraction(claim.get("bound")))


def check_bound(line: Line, mode: str, claimed: Fraction | None, proof: Json, tell: Tell) -> None:
    """Check that no plan costs less per series than is claimed; or, for None, that none exists."""
    # At first: no time is negative, and a series of several parts does not end where it starts.
    table = {(i, j): 0 for i, j in product(range(line.m), repeat=2) if i != j or line.m == 1}
    for at, lemma in enumerate(listed(keyed(proof, "lemmas")["lemmas"]), 1):
        tell(f"{mode}, lemma {at}")
        apply_lemma(line, lemma, table, f"{mode}, lemma {at}", tell)

    tell(f"{mode}, the bound")
    bound = None if claimed is None else claimed / line.step
    if mode == "cycle":
        cheaper = has_cheaper_cycle(line, table, bound, tell)
    else:
        count = series_count(line, mode)
        if mode == "tour":
            totals = tour_totals(line, table, proof.get("starts"))
        else:
            totals = chain_totals(line, table, count, tell)
        cheaper = any(bound is None or total < bound * count for total in totals)
    tell(f"{mode}, the bound")
    need(not cheaper, "the lemmas do not exclude a cheaper plan")


def check(line: Line, document: Json, tell: Tell) -> Iterator[tuple[str, str]]:
    """Each mode with what is proved of it, until a `Fault` names the first step that fails."""
    place = ""

    def note(text: str) -> None:
        nonlocal place
        place = text
        tell(text)

    try:
        for mode, claim in document["claims"].items():
            note(f"{mode}, the plan")
            proved = check_plan(line, mode, claim)
            check_bound(line, mode, proved.bound, keyed(document["proof"], mode)[mode], note)
            yield mode, str(proved)
    except (Fault, ValueError) as fault:  # Python raises the latter for a number too long to print
        raise Fault(f"{place}: {fault}") from None


def terms(document: Json) -> list[str]:
    """All that the claims suppose besides the times, in full: a proof holds under nothing less."""
    constraints = document["constraints"]
    lines = [f"Parts: {len(document['parts'])}."]
    if not constraints:
        return [*lines, "Constraints: none."]
    lines.append("Constraints:")
    lines += [f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in constraints.items()]
    return lines


def main(arguments: list[str]) -> int:
    """Check the file that the arguments name, print the verdict, and return the exit code."""

    def show(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text:<60}\r", end="", file=sys.stderr)

    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        document = read(arguments[0])
        line = Line(document)
    except Fault as fault:
        print(f"{arguments[0]} is no certificate: {fault}.", file=sys.stderr)
        return 2
    print(*terms(document), sep="\n")
    try:
        for mode, proved in check(line, document, show):
            show("")
            print(f"Proved: {mode}: {proved}")
    except Fault as fault:
        show("")
        print(f"NOT proved: {fault}.")
        return 4
    if document["constraints"]:
        names = ", ".join(document["constraints"])
        print(f"This holds under the constraints above ({names}), and may not hold without them.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
