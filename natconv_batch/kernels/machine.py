"""Compiler options, set once, and the few machine instructions that Numba has no word for."""

from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

from natconv_batch.kernels.layout import LINE, OPERATION, WIDEST_VECTORS
from natconv_batch.kernels.loop_hints import interleave

# Dividing by zero must give inf, not raise: a check for it would stop the loops vectorising.
# "contract" permits fused multiply-add and nothing else, so NaN and inf keep their meaning.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "forceinline": True}

kernel = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)

# For an element of a fused loop, whose last operation must not join the next element's first.
UNFUSED = OPTIONS | {"fastmath": False}
unfused = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **UNFUSED)

_INT32 = ir.IntType(32)
_LINE = ir.VectorType(ir.DoubleType(), LINE)
_ELEMENTS = {"B": types.uint8, "H": types.uint16, "I": types.uint32, "q": types.int64, "d": types.float64}


def signature(letters: str) -> Any:
    return types.int64(*(types.int64 if c == "n" else types.CPointer(_ELEMENTS[c]) for c in letters))


def _reinterpretation(source: Any, target: Any, instruction: str) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return getattr(builder, instruction)(args[0], context.get_value_type(target))

    return intrinsic(lambda _, value: (target(source), generate))


bits_of = _reinterpretation(types.float64, types.int64, "bitcast")
from_bits = _reinterpretation(types.int64, types.float64, "bitcast")
bytes_at = _reinterpretation(types.int64, types.CPointer(types.uint8), "inttoptr")
words_at = _reinterpretation(types.int64, types.CPointer(types.int64), "inttoptr")
floats_at = _reinterpretation(types.int64, types.CPointer(types.float64), "inttoptr")


@intrinsic
def square_root(_: Any, x: Any) -> Any:
    """The instruction itself. Numba's `math.sqrt` leaves a reference to the C library behind."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.call(builder.module.declare_intrinsic("llvm.sqrt", [ir.DoubleType()]), args)

    return types.float64(types.float64), generate


@intrinsic
def prefer_widest_vectors(_: Any) -> Any:
    """For the calling function. On Intel's processors LLVM would use half the width that they have."""

    def generate(context: Any, builder: Any, *_: Any) -> Any:
        set.add(builder.function.attributes, WIDEST_VECTORS)  # llvmlite's own `add` has no word for it
        return context.get_dummy_value()

    return types.void(), generate


@intrinsic
def for_each_row(typing: Any, work: Any, n: Any, given: Any) -> Any:
    """`work(i, given)` for i from 0 to n - 1, where n is at least 1.

    On its own, LLVM would take one vector at a time through a long chain, and wait at each link.
    """
    call = work.get_call_type(typing, (types.int64, given), {})

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        before, body, after = builder.block, builder.append_basic_block(), builder.append_basic_block()
        builder.branch(body)
        builder.position_at_end(body)
        i = builder.phi(args[1].type)
        context.get_function(work, call)(builder, [i, args[2]])
        following = builder.add(i, i.type(1), flags=["nuw", "nsw"])
        i.add_incoming(i.type(0), before)
        i.add_incoming(following, builder.block)
        again = builder.cbranch(builder.icmp_signed("<", following, args[1]), body, after)
        interleave(again, builder.function.name)
        builder.position_at_end(after)
        return context.get_dummy_value()

    return types.void(work, types.int64, given), generate


@intrinsic
def advance(_: Any, pointer: Any, count: Any) -> Any:
    """The pointer `count` elements further on."""
    return pointer(pointer, types.int64), lambda context, builder, _, args: builder.gep(args[0], [args[1]])


@intrinsic
def prefetch(_: Any, pointer: Any) -> Any:
    """Start loading a cache line. Any address is safe."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        function = ir.FunctionType(ir.VoidType(), [args[0].type, _INT32, _INT32, _INT32])
        for_reading, keep_close, data = _INT32(0), _INT32(3), _INT32(1)
        llvm_prefetch = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=function)
        builder.call(llvm_prefetch, [args[0], for_reading, keep_close, data])
        return context.get_dummy_value()

    return types.void(pointer), generate


@intrinsic
def address_of(_: Any, pointer: Any) -> Any:
    return types.int64(pointer), lambda context, builder, _, args: builder.ptrtoint(args[0], ir.IntType(64))


def _streamed(context: Any, builder: Any, line: Any, target: Any) -> Any:
    """An ordinary store would first read the line that it is about to overwrite, at three times the cost."""
    store = builder.store(line, builder.bitcast(target, line.type.as_pointer()), align=8 * line.type.count)
    store.set_metadata("nontemporal", builder.module.add_metadata([_INT32(1)]))
    return context.get_dummy_value()


@intrinsic
def stream_line(_: Any, target: Any, source: Any) -> Any:
    """Copy one aligned cache line straight to memory. Call `fence` before another thread reads it."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        line = builder.load(builder.bitcast(args[1], _LINE.as_pointer()), align=8)
        return _streamed(context, builder, line, args[0])

    return types.void(target, source), generate


@intrinsic
def stream_pair(_: Any, target: Any, source: Any) -> Any:
    """As `stream_line`, for two words. The processor joins neighbouring ones into a line."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        pair = builder.load(builder.bitcast(args[1], ir.VectorType(ir.DoubleType(), 2).as_pointer()), align=8)
        return _streamed(context, builder, pair, args[0])

    return types.void(target, source), generate


@intrinsic
def stream_gathered_line(_: Any, target: Any, source: Any, positions: Any) -> Any:
    """As `stream_line`, with target[i] = source[positions[i]]."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        line = ir.Constant(_LINE, ir.Undefined)
        for i in map(_INT32, range(LINE)):
            position = builder.zext(builder.load(builder.gep(args[2], [i])), ir.IntType(64))
            line = builder.insert_element(line, builder.load(builder.gep(args[1], [position])), i)
        return _streamed(context, builder, line, args[0])

    return types.void(target, source, positions), generate


@intrinsic
def fence(_: Any) -> Any:
    def generate(context: Any, builder: Any, *_: Any) -> Any:
        builder.fence("seq_cst")
        return context.get_dummy_value()

    return types.void(), generate


@intrinsic
def call_operation(_: Any, address: Any, n: Any, out: Any, x: Any, y: Any, z: Any, constants: Any) -> Any:
    """Call the compiled operation at `address`."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        function = ir.FunctionType(ir.IntType(64), [arg.type for arg in args[1:]])
        return builder.call(builder.inttoptr(args[0], function.as_pointer()), args[1:])

    return signature("n" + OPERATION), generate
