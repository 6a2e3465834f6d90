"""Change each operator and number of the checker in turn, and list what no test notices.

    python -m tests.benchmarks.weakened_checker [FIRST_LINE LAST_LINE]

A change that is listed must leave the checker sound: stricter, the same, or in other words.
"""

import ast
import contextlib
import inspect
import io
import os
import signal
import sys

import pytest

from changeover import checker

SWAPS = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt, ast.Eq: ast.NotEq}
SWAPS |= {ast.In: ast.NotIn, ast.NotIn: ast.In, ast.NotEq: ast.Eq, ast.And: ast.Or, ast.Or: ast.And}
SWAPS |= {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Add, ast.FloorDiv: ast.Mult}
SWAPS |= {ast.BitOr: ast.BitAnd, ast.BitAnd: ast.BitOr, ast.USub: ast.UAdd}
TESTS = [f"tests/certificate/test_{name}.py" for name in ("conditions", "inference", "forgeries")]
SECONDS = 15  # of CPU, after which a change counts as an endless loop


def changes(tree):
    """Each node that can be changed, with the field and its other value."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare) and type(node.ops[-1]) in SWAPS:
            yield node, "ops", [*node.ops[:-1], SWAPS[type(node.ops[-1])]()]
        elif type(getattr(node, "op", None)) in SWAPS:
            yield node, "op", SWAPS[type(node.op)]()
        elif isinstance(node, ast.Constant) and type(node.value) is int:
            yield node, "value", node.value + 1


def noticed(tree):
    """Run the tests on this checker, in a copy of this process."""
    if not (child := os.fork()):
        failed = True
        with contextlib.suppress(BaseException), contextlib.redirect_stdout(io.StringIO()):
            signal.setitimer(signal.ITIMER_PROF, SECONDS)
            exec(compile(tree, checker.__file__, "exec"), vars(checker))
            failed = pytest.main(["-xq", "--tb=no", "-p", "no:cacheprovider", *TESTS])
        os._exit(bool(failed))
    return bool(os.waitpid(child, 0)[1])


def main(first=0, last=10**6):
    __import__("tests.certificate.truth")
    __import__("changeover._commands.solve.work")
    tree, counts = ast.parse(inspect.getsource(checker)), [0, 0]
    assert not noticed(tree), "the tests must pass on the checker as it is"
    for node, field, other in sorted(changes(tree), key=lambda change: change[0].lineno):
        if first <= node.lineno <= last:
            before, own = ast.unparse(node), getattr(node, field)
            setattr(node, field, other)
            counts[found := noticed(tree)] += 1
            if not found:
                print(f"line {node.lineno}: {before}  ->  {ast.unparse(node)}", flush=True)
            setattr(node, field, own)
    print(f"{counts[1]} of {sum(counts)} changes were noticed.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
