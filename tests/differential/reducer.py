"""Shrinks a batch of programs for as long as it still shows a fault."""

import time
from collections.abc import Callable, Iterator

from . import grammar
from .generator import Node
from .routes import Batch

SECONDS_TO_PRUNE = 60


def fewer_programs(batch: Batch, fails: Callable[[Batch], bool]) -> Batch:
    """Drops ever smaller runs of programs. A fault may need several: they compile as one."""
    size = len(batch)
    while size > 1:
        size, seeds = (size + 1) // 2, list(batch)
        for start in range(0, len(seeds), size):
            dropped = seeds[start : start + size]
            rest = {seed: program for seed, program in batch.items() if seed not in dropped}
            if rest and fails(rest):
                batch = rest
    return batch


def simpler_forms(node: Node) -> Iterator[list[Node | str]]:
    if node.kind in ("statement", "procedure"):
        yield []
    if node.kind in grammar.LEAVES:
        yield [grammar.LEAVES[node.kind][0]]
    for inner in list(node.descendants()):
        if node.kind == inner.kind or (node.kind == "any" and inner.kind in grammar.LEAVES):
            yield inner.parts
        elif node.kind == "statement" and inner.kind in grammar.STORED_KINDS:
            yield ["println(", inner, ");\n"]


def prune(node: Node, fails: Callable[[], bool]) -> bool:
    """Says whether anything became shorter."""
    original, size = node.parts, len(str(node))
    for parts in list(simpler_forms(node)):
        node.parts = parts
        if len(str(node)) < size and fails():
            prune(node, fails)
            return True
    node.parts = original
    pruned = [prune(part, fails) for part in reversed(original) if isinstance(part, Node)]
    return any(pruned)


def reduce(batch: Batch, fails: Callable[[Batch], bool]) -> Batch:
    batch = fewer_programs(batch, fails)
    deadline = time.monotonic() + SECONDS_TO_PRUNE
    for program in batch.values():
        while prune(program, lambda: time.monotonic() < deadline and fails(batch)):
            pass
    return batch
