"""What LLVM is told of a loop over rows. Fusing uses it too, so it must not import Numba."""

from typing import Any

from llvmlite import ir

_VECTORS_IN_FLIGHT = 4


def interleave(branch_back: Any, name: str) -> None:
    """A row's work is one long chain, so the processor needs several vectors of rows in flight."""
    module = branch_back.module
    count = module.add_metadata(["llvm.loop.interleave.count", ir.IntType(32)(_VECTORS_IN_FLIGHT)])
    hints = module.add_metadata([name])
    hints.operands = hints, count  # a loop's hints start with themselves
    branch_back.set_metadata("llvm.loop", hints)
