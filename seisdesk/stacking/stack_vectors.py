"""The two innermost operations of stacking, written as vector instructions.

A plain loop stores its partial sums after every few traces; these keep them in registers. LLVM
splits the vectors to suit the processor, so nothing here is tied to one. Neither checks bounds.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

RUN_BYTES = 256
"""Eight AVX2 registers, or sixteen of NEON."""
SCATTER_SAMPLES = 33


def _pointer(builder: Any, array: Any, index: Any, vector: Any) -> Any:
    return builder.bitcast(builder.gep(array.data, [index]), vector.as_pointer())


@intrinsic
def add_shifted(_: Any, source: Any, first: Any, shifts: Any, row: Any, out: Any, at: Any) -> Any:
    """out[at + i] = Σ source[first + shift + i] over shifts[row], for a run of `RUN_BYTES`.

    All arrays are contiguous, and `source` and `out` are indexed as if they were flat.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, table, result = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 2, 4)
        )
        element = context.get_data_type(source.dtype)
        vector = ir.VectorType(element, 8 * RUN_BYTES // source.dtype.bitwidth)
        add = builder.fadd if isinstance(source.dtype, types.Float) else builder.add
        count = builder.extract_value(table.shape, 1)
        own = builder.gep(table.data, [builder.mul(arguments[3], count)])
        total = cgutils.alloca_once(builder, vector)
        builder.store(ir.Constant(vector, None), total)
        with cgutils.for_range(builder, count) as loop:
            shift = builder.sext(builder.load(builder.gep(own, [loop.index])), count.type)
            run = _pointer(builder, values, builder.add(arguments[1], shift), vector)
            builder.store(add(builder.load(total), builder.load(run, align=1)), total)
        builder.store(builder.load(total), _pointer(builder, result, arguments[5], vector), align=1)
        return context.get_dummy_value()

    return types.void(source, types.intp, shifts, types.intp, out, types.intp), generate


@intrinsic
def scatter(_: Any, source: Any, first: Any) -> Any:
    """Σ (x - mean)² over `SCATTER_SAMPLES` of a contiguous float32 array, indexed as if flat."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def picked(vector: Any, lanes: list[int]) -> Any:
            mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
            return builder.shuffle_vector(vector, vector, mask)

        def summed(vector: Any) -> Any:
            while half := vector.type.count // 2:
                lanes = list(range(2 * half))
                vector = builder.fadd(picked(vector, lanes[:half]), picked(vector, lanes[half:]))
            return builder.extract_element(vector, ir.IntType(32)(0))

        values = context.make_array(source)(context, builder, arguments[0])
        others = SCATTER_SAMPLES - 1
        second = builder.add(arguments[1], arguments[1].type(1))
        head = _pointer(builder, values, arguments[1], ir.VectorType(ir.FloatType(), 1))
        rest = _pointer(builder, values, second, ir.VectorType(ir.FloatType(), others))
        # Measured from the first sample, so that a high mean does not swamp the difference below.
        away = builder.fsub(
            builder.load(rest, align=1), picked(builder.load(head, align=1), [0] * others)
        )
        total = summed(away)
        mean = builder.fmul(total, ir.FloatType()(1 / SCATTER_SAMPLES))
        return builder.fsub(summed(builder.fmul(away, away)), builder.fmul(total, mean))

    return types.float32(source, types.intp), generate
