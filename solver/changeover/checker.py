"""Check a certificate that `changeover solve --certificate` wrote:  python checker.py proof.json

This file stands alone, and computes in whole numbers and fractions only. The exit code is 0 if
every claim holds, 4 if one does not, and 2 for a file that is no certificate.

The m parts are nodes 0 to m - 1, and node m is "outside". A series is then a circuit: from outside
through every part, and back. A claim has a plan, which is costed, and a bound, which rests on
lemmas of one kind: "with these prices on its first and last part, no series costs less than c".
A lemma is proved by supposing a cheaper series, and closing arcs until it has nowhere to go.
"""

import gzip
import json
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import pairwise, permutations, product
from pathlib import Path
from typing import Any

MOST_BYTES = 2**28
MOST_SERIES = 10_000
MOST_SETS = 100_000
MODES = {"path", "tour", "cycle", "campaign"}
CONSTRAINTS = {"start", "end", "set_for", "series", "max_series", "campaign"}
RULES = {"before", "together", "no_joint"}

Arc = tuple[int, int]
Row = tuple[dict[Arc, int], int]  # the coefficients of a circuit's arcs add up to this or more
Table = dict[Arc, int]  # the least time of a series from i to j; no entry where there is no series
Tell = Callable[[str], object]


class Fault(Exception):
    """Something is malformed, or does not follow."""


def need(holds: object, fault: str) -> None:
    if not holds:
        raise Fault(fault)


# Reading. Every value passes one of these, so that no float, boolean or stray index gets in.


def whole(value: Any, least: int | None = None) -> Any:
    need(type(value) is int, "a whole number is expected")
    need(least is None or value >= least, f"a number is below {least}")
    return value


def listed(value: Any, length: int | None = None) -> Any:
    need(type(value) is list, "a list is expected")
    need(length in (None, len(value)), f"a list of {length} is expected")
    return value


def keyed(value: Any, *keys: str) -> Any:
    need(type(value) is dict, "an object is expected")
    for key in keys:
        need(key in value, f"the key '{key}' is missing")
    return value


def indices(values: Any, count: int) -> set[int]:
    found = {whole(value, 0) for value in listed(values)}
    need(len(found) == len(values), "an index is repeated")
    need(all(value < count for value in found), f"an index is above {count - 1}")
    return found


def by_part(values: Any, m: int, least: int | None = None) -> dict[int, int]:
    """A number for each part, but for those that have null."""
    return {at: whole(v, least) for at, v in enumerate(listed(values, m)) if v is not None}


def fraction(text: Any) -> Fraction:
    form = r"[0-9]{1,999}(/[1-9][0-9]{0,999})?"
    need(type(text) is str and re.fullmatch(form, text), 'a fraction such as "365/2" is expected')
    return Fraction(text)


def read(path: str | Path) -> Any:
    """The JSON in a file, which may be compressed."""

    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    try:
        with (gzip.open if str(path).lower().endswith(".gz") else open)(path, "rb") as file:
            text = file.read(MOST_BYTES + 1)
        need(len(text) <= MOST_BYTES, f"it has more than {MOST_BYTES:,} bytes")
        return json.loads(text, object_pairs_hook=once_each)
    except (OSError, EOFError, zlib.error, ValueError, RecursionError, MemoryError) as error:
        raise Fault(f"it cannot be read as JSON ({error})") from None


class Line:
    """What the claims are about: the times, in steps, and the constraints."""

    def __init__(self, document: Any) -> None:
        need(whole(keyed(document, "format")["format"]) == 1, "its format is newer, or unknown")
        keyed(document, "parts", "step", "times", "constraints", "claims", "proof")
        need(keyed(document["claims"]), "it claims nothing")
        need(document["claims"].keys() <= MODES, "a mode is unknown")
        names, given = listed(document["parts"]), keyed(document["constraints"])
        need(names and all(type(name) is str for name in names), "the parts must be names")
        self.number = {name: at for at, name in enumerate(names)}
        need(len(self.number) == len(names), "a part is repeated")
        need(given.keys() <= CONSTRAINTS | RULES, "a constraint is unknown")
        self.m = m = len(names)
        self.step = fraction(document["step"])
        need(self.step, "the step is 0")
        rows = [by_part(row, m, 0) | {i: 0} for i, row in enumerate(listed(document["times"], m))]
        self.times = {(i, j): time for i, row in enumerate(rows) for j, time in row.items()}

        set_up = dict.fromkeys(range(m), 0)
        need(type(given.get("set_for", "")) is str, "set_for must be a name")
        if given.get("set_for") in names:
            set_up = rows[self.number[given["set_for"]]]
        elif "set_for" in given:  # a state that is not made, and so has no row in `times`
            set_up = by_part(document.get("set_up"), m, 0)
        starts = self.parts([given["start"]] if "start" in given else names)
        self.set_up = {part: set_up[part] for part in starts if part in set_up}
        self.ends = set(self.parts([given["end"]] if "end" in given else names))
        self.fixed_length = "series" in given and whole(given["series"], 1)
        self.most_series = whole(given.get("max_series", max(m, MOST_SERIES)), 1)
        self.campaign = whole(given.get("campaign", 1), 1)
        need(self.campaign <= MOST_SERIES, f"a campaign has more than {MOST_SERIES:,} series")

        self.joints = set(range(m)) - set(self.parts(given.get("no_joint", [])))
        groups = [set(self.parts(group)) for group in listed(given.get("together", []))]
        self.groups = [group for group in groups if len(group) < m]
        self.later: list[set[int]] = [set() for _ in range(m + 1)]
        for chain in listed(given.get("before", [])):
            links = [self.parts(link if type(link) is list else [link]) for link in listed(chain)]
            for a, b in (pair for link in pairwise(links) for pair in product(*link)):
                self.later[a].add(b)
        self.complete_order()
        self.earlier = [{a for a in range(m) if b in self.later[a]} for b in range(m + 1)]

    def parts(self, names: Any) -> list[int]:
        known = all(type(name) is str and name in self.number for name in listed(names))
        need(known, "a name is not among the parts")
        return [self.number[name] for name in names]

    def complete_order(self) -> None:
        """Order is transitive. A group is unbroken, so what is outside it precedes all or none."""
        later, size = self.later, 0
        while size < (size := sum(map(len, later))):
            for via, a in product(range(self.m), repeat=2):
                if via in later[a]:
                    later[a] |= later[via]
            for group in self.groups:
                after = {b for a in group for b in later[a]} - group
                for a in range(self.m):
                    if a in group:
                        later[a] |= after
                    elif later[a] & group:
                        later[a] |= group

    def may_follow(self, a: int, b: int) -> bool:
        """Not if b must come before a, nor if a part must come between them."""
        return a != b and a not in self.later[b] and self.later[a].isdisjoint(self.earlier[b])


class Case:
    """Some circuits: those that use only the open `arcs` and satisfy all the `rows`.

    Each method is a rule of inference, which loses no circuit that keeps the line's rules.
    """

    def __init__(
        self, line: Line, arcs: set[Arc], rows: list[Row], tell: Callable[[], object]
    ) -> None:
        self.line, self.arcs, self.rows, self.tell = line, arcs, rows, tell
        self.n, self.nodes = line.m + 1, set(range(line.m + 1))

    def block(self, tails: set[int], heads: set[int], each: int = 1) -> dict[Arc, int]:
        return dict.fromkeys(self.arcs.intersection(product(tails, heads)), each)

    def crosses(self, tails: set[int], avoided: Iterable[int] = ()) -> None:
        """Add the row: some arc leaves these nodes, and touches none of the avoided."""
        heads = self.nodes - tails
        need(tails and heads, "a set must have a node inside and a node outside")
        self.rows.append((self.block(tails.difference(avoided), heads.difference(avoided)), 1))

    def leave(self, nodes: Any) -> None:
        """A circuit visits every node, so it leaves every set."""
        self.crosses(indices(nodes, self.n))

    def last(self, parts: Any) -> None:
        """Neither the last part made of a set, nor the next node, precedes a part of the set."""
        inside = indices(parts, self.line.m)
        self.crosses(inside, {a for b in inside for a in self.line.earlier[b]})

    def first(self, parts: Any) -> None:
        """Neither the first part made of a set, nor the node before, follows a part of the set."""
        inside = indices(parts, self.line.m)
        self.crosses(self.nodes - inside, {b for a in inside for b in self.line.later[a]})

    def between(self, nodes: Any, a: Any, b: Any) -> None:
        """On its way from a to a later b, a series meets nothing before a, after b, or outside."""
        inside, line = indices(nodes, self.n), self.line
        need(whole(a) in inside and whole(b) not in inside, "the set must hold a, and not b")
        need(b in line.later[a], "no rule puts a before b")
        self.crosses(inside, line.earlier[a] | line.later[b] | {line.m})

    def runs(self, sets: Any) -> None:
        """Two disjoint sets, each with a part before one of the other, are not both unbroken.
        So of sets that are all like that in pairs, every one but one is left twice or more."""
        sets, later = [indices(parts, self.line.m) for parts in listed(sets)], self.line.later
        row: dict[Arc, int] = {}
        for one, other in permutations(sets, 2):
            need(one.isdisjoint(other), "two sets overlap")
            need(any(later[a] & other for a in one), "a set has no part before one of another")
        for inside in sets:
            row |= self.block(inside, self.nodes - inside)
        need(len(sets) > 1, "two sets or more are expected")
        self.rows.append((row, 2 * len(sets) - 1))

    def group(self, parts: Any) -> None:
        """Parts that are made together are left only once."""
        inside = indices(parts, self.n)
        need(inside in self.line.groups, "no rule keeps these parts together")
        self.rows.append((self.block(inside, self.nodes - inside, -1), -1))

    def added(self, weights: Any, leave: Any, enter: Any) -> Row:
        """Rows may be added, with weights that are not negative. Each node is left once and
        entered once, so a number may be added to all its arcs out, or in, and to the total."""
        least = sum(map(whole, listed(leave, self.n) + listed(enter, self.n)))
        total = {arc: leave[arc[0]] + enter[arc[1]] for arc in self.arcs}
        indices([listed(pair, 2)[0] for pair in listed(weights)], len(self.rows))
        for at, weight in weights:
            row, its_least = self.rows[at]
            least += whole(weight, 0) * its_least
            for arc in row.keys() & self.arcs:
                total[arc] += weight * row[arc]
        return total, least

    def round(self, q: Any, weights: Any, leave: Any, enter: Any) -> None:
        """Gomory's cut. With each row's surplus s, a whole number, the added rows are an equation:
        the circuit's coefficients, and -weight taken s times for each row, add up to `least`.

        g depends only on the remainder modulo q, and g(x + y) <= g(x) + g(y). So the g of those
        terms add up to g(least) or more. Writing out each s gives the new row. If nothing in it
        is negative, an arc that satisfies it alone still does so with its coefficient cut down.
        """
        total, least = self.added(weights, leave, enter)
        need(2 <= whole(q) <= 1000, "the modulus must be from 2 to 1000")
        g = [min(r * (q - least % q), (q - r) * (least % q)) for r in range(q)]
        row, goal = self.added([[at, g[-w % q]] for at, w in weights], [0] * self.n, [0] * self.n)
        goal += g[least % q]
        row = {arc: value + g[total[arc] % q] for arc, value in row.items()}
        need(min([goal, *row.values()]) >= 0, "a rounded row has a negative number")
        self.rows.append(({arc: min(value, goal) for arc, value in row.items() if value}, goal))

    def close(self, weights: Any, enter: Any) -> None:
        """A circuit takes one arc out of each node, at best the one with the largest coefficient
        in the added rows. Close each arc with which even the best of the others fall short."""
        total, least = self.added(weights, [0] * self.n, enter)
        best: dict[int, int] = {}
        for (tail, _), value in total.items():
            if tail not in best or value > best[tail]:
                best[tail] = value
        spare = sum(best.values()) - least
        self.arcs = {arc for arc, value in total.items() if best[arc[0]] - value <= spare}

    def split(self, tails: Any, heads: Any, k: Any) -> "Case":
        """A circuit has at most k arcs from these tails to these heads, or at least k + 1.
        This case goes on with the former, and the latter is returned."""
        sides, k = (indices(tails, self.n), indices(heads, self.n)), whole(k)
        other = Case(self.line, self.arcs, [*self.rows, (self.block(*sides), k + 1)], self.tell)
        self.rows.append((self.block(*sides, -1), -k))
        return other

    def exhaust(self) -> None:
        """Build the circuits node by node, as the rules allow. Of beginnings with the same nodes
        and the same last one, keep the best for row 0. If no whole one meets it, close all arcs."""
        (row, least), m = self.rows[0], self.line.m
        groups = [sum(1 << part for part in group) for group in self.line.groups]  # sets as bits
        due = [sum(1 << a for a in before) for before in (*self.line.earlier[:m], range(m))]
        layer = {0: {m: 0}}
        for _ in self.nodes:
            self.tell()
            shorter, layer = layer, {}
            for made, totals in shorter.items():
                begun = [group for group in groups if 0 < made & group < group]
                for j in (j for j in self.nodes if made & (due[j] | 1 << j) == due[j]):
                    ways = [
                        t + row.get((i, j), 0) for i, t in totals.items() if (i, j) in self.arcs
                    ]
                    if ways and all(group >> j & 1 for group in begun):
                        layer.setdefault(made | 1 << j, {})[j] = max(ways)
                need(len(layer) <= MOST_SETS, "a series has too many beginnings to try")
        if all(totals[m] < least for totals in layer.values()):
            self.arcs = set()

    def done(self) -> None:
        """There is no circuit if some node cannot be left, or cannot be entered."""
        tails, heads = {arc[0] for arc in self.arcs}, {arc[1] for arc in self.arcs}
        need(min(len(tails), len(heads)) < self.n, "every node still has a way in and a way out")


STEPS = {"leave": 1, "last": 1, "first": 1, "between": 3, "runs": 1}  # and their numbers of values
STEPS |= {"group": 1, "round": 4, "close": 2, "split": 3, "exhaust": 0, "done": 0}


def apply_lemma(line: Line, lemma: Any, table: Table, where: str, tell: Tell) -> None:
    """Prove  scale * time + first[i] + last[j] >= least  for every series from an i to a j that
    have prices, and raise the table to match. With `least` null, there is no such series.
    Each time counts in whole grains, rounded down, which can only make a series cheaper."""
    keyed(lemma, "grain", "scale", "first", "last", "least", "steps")
    m, grain, scale = line.m, whole(lemma["grain"], 1), whole(lemma["scale"], 1)
    first, last, least = by_part(lemma["first"], m), by_part(lemma["last"], m), lemma["least"]
    costs = {
        arc: time // grain * scale for arc, time in line.times.items() if line.may_follow(*arc)
    }
    costs |= {(m, i): price for i, price in first.items() if not line.earlier[i]}
    costs |= {(j, m): price for j, price in last.items() if not line.later[j]}
    cheaper: Row = ({}, 0)
    if least is not None:
        cheaper = ({arc: -cost for arc, cost in costs.items()}, 1 - whole(least))
    ordered = all(a not in line.later[a] for a in range(m))  # or else no series keeps the rules
    cases = [Case(line, set(costs) if ordered else set(), [cheaper], lambda: tell(where))]
    for at, step in enumerate(listed(lemma["steps"]), 1):
        tell(f"{where}, step {at:,} of {len(lemma['steps']):,}")
        need(cases, "no case is left for this step")
        need(listed(step) and step[0] in list(STEPS), "the rule is unknown")
        other = getattr(cases[-1], step[0])(*listed(step[1:], STEPS[step[0]]))
        if step[0] == "split":
            cases.insert(-1, other)
        elif step[0] == "done":
            cases.pop()
    need(not cases, "the steps end, but a case is still open")
    for i, j in table.keys() & product(first, last):
        if least is None:
            del table[i, j]
        else:  # grains are whole, so their bound is rounded up
            table[i, j] = max(table[i, j], -((first[i] + last[j] - least) // scale) * grain)


# From the table to a bound on each mode.


def onward(reach: dict[int, int], table: Table) -> dict[int, int]:
    """Given the least cost of getting to each part, the same after one more series."""
    after: dict[int, int] = {}
    for (i, j), time in table.items():
        if i in reach and (j not in after or reach[i] + time < after[j]):
            after[j] = reach[i] + time
    return after


def chain_totals(line: Line, table: Table, count: int, tell: Tell) -> list[int]:
    """A path or a campaign is a set-up, and then so many series that meet at joints."""
    reach = onward(line.set_up, table)
    for made in range(1, count):
        tell(f"campaign, series {made + 1:,} of {count:,}")
        reach = onward({part: reach[part] for part in reach.keys() & line.joints}, table)
    return [reach[part] for part in reach.keys() & line.ends]


def tour_totals(line: Line, table: Table, parts: Any) -> list[int]:
    """A tour is a series and the changeover back. Only those that start in a given set matter, if
    the set splits no group and holds each part that precedes another. For the parts that a tour
    makes before any of the set can then be moved to its end, at the same cost."""
    starts = indices(parts, line.m)
    need(starts, "the tour has no starts")
    need(all(g <= starts or not g & starts for g in line.groups), "the starts split a group")
    need(all(a in starts for a in range(line.m) if line.later[a]), "the starts lack an early part")
    closed = ((i, j) for i, j in table if i in starts and (j, i) in line.times)
    return [table[i, j] + line.times[j, i] for i, j in closed]


def has_cheaper_cycle(line: Line, table: Table, bound: Fraction | None, tell: Tell) -> bool:
    """Take the bound off every series: a cheaper cycle then has a negative total. Without a bound,
    any cycle has. If no series lowers some costs of reaching the joints, no cycle is negative
    (Bellman and Ford). Failing that, a cap may still exclude it: try every walk within the cap."""
    gains = {
        arc: -1 if bound is None else time * bound.denominator - bound.numerator
        for arc, time in table.items()
        if line.joints.issuperset(arc)
    }
    reach = dict.fromkeys(line.joints, 0)
    for _ in range(line.m):
        if not (lower := {j: cost for j, cost in onward(reach, gains).items() if cost < reach[j]}):
            return False
        reach |= lower
    if line.most_series >= line.m:
        return True
    for start in line.joints:
        tell(f"cycle, from part {start}")
        reach = {start: 0}
        for _ in range(line.most_series):
            reach = onward(reach, gains)
            if reach.get(start, 0) < 0:
                return True
    return False


def plan_time(line: Line, mode: str, series: list[list[int]], count: int) -> int:
    """The total time of a plan, which must be valid."""
    need(len(series) <= count if mode == "cycle" else len(series) == count, "wrong series count")
    for order in set(map(tuple, series)):
        need(sorted(order) == list(range(line.m)), "a series does not make each part once")
        place = {part: at for at, part in enumerate(order)}
        need(all(place[a] < place[b] for a in order for b in line.later[a]), "`before` is broken")
        for run in (sorted(place[part] for part in group) for group in line.groups):
            need(all(a + 1 == b for a, b in pairwise(run)), "`together` is broken")
    for one, after in pairwise(series + series[:1] if mode == "cycle" else series):
        need(one[-1] == after[0], "a series does not start with the part that ended the last")
        need(after[0] in line.joints, "`no_joint` is broken")
    start, end, set_up = series[0][0], series[-1][-1], 0
    arcs = [arc for order in series for arc in pairwise(order)] + [(end, start)] * (mode == "tour")
    need(all(arc in line.times for arc in arcs), "the plan has a forbidden changeover")
    if mode in ("path", "campaign"):
        need(start in line.set_up, "the plan may not start with its first part")
        need(end in line.ends, "the plan may not end with its last part")
        set_up = line.set_up[start]
    return set_up + sum(line.times[arc] for arc in arcs)


def check_claim(line: Line, mode: str, claim: Any, proof: Any, tell: Tell) -> str:
    """What is proved of this mode. `tell` hears of each place before it is checked."""
    tell(f"{mode}, the plan")
    counts = {"path": 1, "tour": 1, "cycle": line.most_series, "campaign": line.campaign}
    need(mode != "cycle" or not line.fixed_length, "a fixed number of series cannot be certified")
    series = [line.parts(order) for order in listed(keyed(claim, "series")["series"])]
    cost = bound = None
    if series:
        cost = Fraction(plan_time(line, mode, series, counts[mode]), len(series)) * line.step
        need(cost == fraction(claim.get("per_series")), f"the plan costs {cost} per series")
        bound = fraction(claim.get("bound")) / line.step
    else:
        need(claim.get("per_series") is claim.get("bound") is None, "there is a cost but no plan")

    # No time is negative, and a series of several parts does not end where it starts.
    table = {(i, j): 0 for i, j in product(range(line.m), repeat=2) if i != j or line.m == 1}
    proof = keyed(keyed(proof, mode)[mode], "lemmas")
    for at, lemma in enumerate(listed(proof["lemmas"]), 1):
        tell(f"{mode}, lemma {at}")
        apply_lemma(line, lemma, table, f"{mode}, lemma {at}", tell)
    tell(f"{mode}, the bound")
    if mode == "cycle":
        cheaper = has_cheaper_cycle(line, table, bound, tell)
    else:
        if mode == "tour":
            totals = tour_totals(line, table, proof.get("starts"))
        else:
            totals = chain_totals(line, table, counts[mode], tell)
        cheaper = any(bound is None or total < bound * counts[mode] for total in totals)
    tell(f"{mode}, the bound")
    need(not cheaper, "the lemmas do not exclude a cheaper plan")
    if bound is None:
        return "no plan exists"
    least = bound * line.step
    return f"{cost} per series, and " + ("optimal" if least == cost else f"none is below {least}")


def check(line: Line, document: Any, tell: Tell) -> Iterator[tuple[str, str]]:
    """Each mode with what is proved of it, until a `Fault` names the first step that fails."""
    place = [""]

    def note(text: str) -> None:
        place[0] = text
        tell(text)

    try:
        for mode, claim in document["claims"].items():
            yield mode, check_claim(line, mode, claim, document["proof"], note)
    except (Fault, ValueError) as fault:  # the latter, for a number too long to print
        raise Fault(f"{place[0]}: {fault}") from None


def main(arguments: list[str]) -> int:
    def show(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text:<60}\r", end="", file=sys.stderr)

    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        line = Line(document := read(arguments[0]))
    except Fault as fault:
        print(f"{arguments[0]} is no certificate: {fault}.", file=sys.stderr)
        return 2
    print(f"Parts: {line.m}. Constraints: {json.dumps(document['constraints']):.500}")
    try:
        for mode, proved in check(line, document, show):
            show("")
            print(f"Proved: {mode}: {proved}.")
    except Fault as fault:
        show("")
        print(f"NOT proved: {fault}.")
        return 4
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
