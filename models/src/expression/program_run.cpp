// Highway includes this file once for each instruction set, and picks the best at run time.
#include <cmath>

#include "expression/program.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "expression/program_run.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>
// After the two above.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace zerovar::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;

/// result = operation(a, b, c), on a number of lanes that is known when compiling.
template <std::size_t Count, class Operation>
HWY_INLINE void each_vector(const Instruction& instruction, Lanes<double>* registers,
                            Operation operation) {
  const Tag tag;
  const double* a = registers[instruction.operands[0]].data();
  const double* b = registers[instruction.operands[1]].data();
  const double* c = registers[instruction.operands[2]].data();
  double* result = registers[instruction.result].data();
  HWY_UNROLL(16)
  for (std::size_t i = 0; i < Count; i += hn::Lanes(tag)) {
    const Vector value =
        operation(hn::Load(tag, a + i), hn::Load(tag, b + i), hn::Load(tag, c + i));
    hn::Store(value, tag, result + i);
  }
}

void each_lane(const Instruction& instruction, Lanes<double>* registers, std::size_t lanes) {
  const auto [a, b, c] = instruction.operands;
  for (std::size_t i = 0; i < lanes; ++i) {
    registers[instruction.result][i] =
        compute(instruction.op, {registers[a][i], registers[b][i], registers[c][i]});
  }
}

template <std::size_t Count>
HWY_INLINE void add_products(const Instruction& instruction, Lanes<double>* registers) {
  if (instruction.scale == 0) {
    each_vector<Count>(instruction, registers,
                       [](Vector a, Vector b, Vector c) HWY_ATTR { return hn::MulAdd(b, c, a); });
    return;
  }
  const Vector scale = hn::Set(Tag{}, instruction.scale);
  each_vector<Count>(instruction, registers, [&](Vector a, Vector /*b*/, Vector c) HWY_ATTR {
    return hn::MulAdd(scale, c, a);
  });
}

template <std::size_t Count>
HWY_INLINE void select_lanes(const Instruction& instruction, Lanes<double>* registers) {
  const Tag tag;
  if (!instruction.range) {
    each_vector<Count>(instruction, registers, [&](Vector a, Vector b, Vector c) HWY_ATTR {
      return hn::IfThenElse(hn::Eq(a, hn::Zero(tag)), c, b);
    });
    return;
  }
  const Vector low = hn::Set(tag, instruction.range->low);
  const Vector high = hn::Set(tag, instruction.range->high);
  const auto gate = [&](auto holds) HWY_ATTR {
    each_vector<Count>(instruction, registers, [&](Vector a, Vector b, Vector /*c*/) HWY_ATTR {
      return hn::IfThenElseZero(holds(a), b);
    });
  };
  // Each is a point or a half-line.
  if (instruction.range->low == instruction.range->high) {
    gate([&](Vector a) HWY_ATTR { return hn::Eq(a, low); });
  } else if (std::isinf(instruction.range->low)) {
    gate([&](Vector a) HWY_ATTR { return hn::Le(a, high); });
  } else {
    gate([&](Vector a) HWY_ATTR { return hn::Ge(a, low); });
  }
}

/// As LookupArray::at(). A gather instruction measures slower than this.
template <std::size_t Count>
HWY_INLINE void look_up(const LookupArray& array, const Instruction& instruction,
                        Lanes<double>* registers) {
  const Tag tag;
  const hn::Rebind<std::int32_t, Tag> index_tag;
  const std::span<const double> values = array.values();
  const Vector last = hn::Set(tag, static_cast<double>(values.size() - 1));
  alignas(64) std::array<std::int32_t, Count> indices;
  for (std::size_t i = 0; i < Count; i += hn::Lanes(tag)) {
    const Vector index = hn::Load(tag, &registers[instruction.operands[0]][i]);
    const Vector inside = hn::IfThenElseZero(hn::Gt(index, hn::Zero(tag)), hn::Min(index, last));
    hn::Store(hn::DemoteTo(index_tag, inside), index_tag, &indices[i]);
  }
  double* result = registers[instruction.result].data();
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < Count; ++i) result[i] = values[indices[i]];
}

HWY_INLINE Vector truth(hn::Mask<Tag> holds) {
  return hn::IfThenElseZero(holds, hn::Set(Tag{}, 1));
}

/// Processors disagree on the minimum and maximum with a NaN.
HWY_INLINE Vector keep_nan(Vector a, Vector b, Vector result) {
  return hn::IfThenElse(hn::And(hn::Eq(a, a), hn::Eq(b, b)), result, hn::Add(a, b));
}

/// `usual` where it holds, and elsewhere what the standard library makes of `a`.
HWY_INLINE Vector patched(Op op, Vector a, hn::Mask<Tag> holds, Vector usual) {
  const Tag tag;
  if (hn::AllTrue(tag, holds)) return usual;
  alignas(64) std::array<double, 8> values{};
  hn::Store(a, tag, values.data());
  for (double& value : values) value = op == Op::exp ? std::exp(value) : std::log(value);
  return hn::IfThenElse(holds, usual, hn::Load(tag, values.data()));
}

// Highway's own are for arguments of moderate size.

HWY_INLINE Vector exponential(Vector a) {
  const Tag tag;
  const auto is_moderate = hn::Lt(hn::Abs(a), hn::Set(tag, 700));
  return patched(Op::exp, a, is_moderate, hn::Exp(tag, hn::IfThenElseZero(is_moderate, a)));
}

HWY_INLINE Vector logarithm(Vector a) {
  const Tag tag;
  const auto is_moderate = hn::And(hn::Gt(a, hn::Set(tag, 1e-300)), hn::Lt(a, hn::Set(tag, 1e300)));
  return patched(Op::log, a, is_moderate, hn::Log(tag, a));
}

template <std::size_t Count>
void run_lanes(const Program& program, Lanes<double>* registers, std::size_t lanes) {
  // A macro, because a lambda does not inherit the instruction set without HWY_ATTR.
#define ZEROVAR_CASE(name, formula)                                                       \
  case Op::name:                                                                          \
    each_vector<Count>(instruction, registers,                                            \
                       [](Vector a, [[maybe_unused]] Vector b, [[maybe_unused]] Vector c) \
                           HWY_ATTR { return formula; });                                 \
    break

  for (const Instruction& instruction : program.instructions) {
    switch (instruction.op) {
      ZEROVAR_CASE(floor, hn::Add(hn::Floor(a), hn::Zero(Tag{})));
      ZEROVAR_CASE(ceil, hn::Add(hn::Ceil(a), hn::Zero(Tag{})));
      ZEROVAR_CASE(positive_part, hn::Max(a, hn::Zero(Tag{})));
      ZEROVAR_CASE(logical_not, hn::Sub(hn::Set(Tag{}, 1), a));
      ZEROVAR_CASE(add, hn::Add(a, b));
      ZEROVAR_CASE(subtract, hn::Sub(a, b));
      ZEROVAR_CASE(multiply, hn::Mul(a, b));
      ZEROVAR_CASE(divide, hn::Div(a, b));
      ZEROVAR_CASE(minimum, keep_nan(a, b, hn::Min(a, b)));
      ZEROVAR_CASE(maximum, keep_nan(a, b, hn::Max(a, b)));
      ZEROVAR_CASE(equal, truth(hn::Eq(a, b)));
      ZEROVAR_CASE(not_equal, truth(hn::Not(hn::Eq(a, b))));
      ZEROVAR_CASE(less, truth(hn::Lt(a, b)));
      ZEROVAR_CASE(less_equal, truth(hn::Le(a, b)));
      ZEROVAR_CASE(logical_and, hn::And(a, b));
      ZEROVAR_CASE(logical_or, hn::Or(a, b));
      ZEROVAR_CASE(sqrt, hn::Sqrt(a));
      ZEROVAR_CASE(quick_exp, exponential(a));
      ZEROVAR_CASE(quick_log, logarithm(a));
      case Op::select:
        select_lanes<Count>(instruction, registers);
        break;
      case Op::add_product:
        add_products<Count>(instruction, registers);
        break;
      case Op::lookup:
        look_up<Count>(*program.arrays[instruction.array], instruction, registers);
        break;
      default:
        each_lane(instruction, registers, lanes);
    }
  }
#undef ZEROVAR_CASE
}

void run_program(const Program& program, Lanes<double>* registers, std::size_t lanes) {
  // The last few paths of a run should not pay for a whole block.
  if (lanes <= kLanes / 8) return run_lanes<kLanes / 8>(program, registers, lanes);
  if (lanes <= kLanes / 2) return run_lanes<kLanes / 2>(program, registers, lanes);
  run_lanes<kLanes>(program, registers, lanes);
}

}  // namespace
}  // namespace zerovar::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zerovar::detail {

HWY_EXPORT(run_program);

void run(const Program& program, std::span<Lanes<double>> registers, std::size_t lanes) {
  HWY_DYNAMIC_DISPATCH(run_program)(program, registers.data(), lanes);
}

}  // namespace zerovar::detail
#endif
