#include "kernels/subsample/row_sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/subsample/row_sum.cc"
#include <hwy/foreach_target.h>

#include "kernels/subsample/levels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void row_sum(const RowWeights& weights, const SummedRows<float>& given, float* out, int count) {
  with_constant<kMostRowTerms>(weights.count, [&](auto terms) HWY_ATTR {
    const SummedRows<float> rows = given;  // A copy, which no store can alias.
    std::array<Floats, kMostRowTerms> each;
    for (int k = 0; k < kMostRowTerms; ++k) each[k] = all(weights.weights[k]);
    for (int i = 0; i < count; i += lanes()) {
      Floats sum = hn::Mul(each[0], load(rows[0] + i));
      for (int k = 1; k < terms; ++k) sum = hn::MulAdd(each[k], load(rows[k] + i), sum);
      store(sum, out + i);
    }
  });
}

// term(k, i) is what weight k multiplies.
template <int kTerms, typename Term>
HWY_INLINE void sum_levels(const RowWeights& weights, const Term& term, Fixed* out, int count) {
  std::array<Levels, kTerms> shares;
  for (int k = 0; k < kTerms; ++k) shares[k] = all_levels(weights.shares[k]);
  for (std::ptrdiff_t i = 0; i < count; i += kLevels) {
    Levels sum = share_of(term(0, i), shares[0]);
    for (int k = 1; k < kTerms; ++k) sum = hn::Add(sum, share_of(term(k, i), shares[k]));
    store_levels(sum, out + i);
  }
}

void level_sum(const RowWeights& weights, const SummedRows<Fixed>& given, Fixed* out, int count) {
  const auto row = [rows = given](int k, std::ptrdiff_t i)
                       HWY_ATTR { return load_levels(rows[k] + i); };
  if (weights.is_mirrored) {
    const auto both = [&](int k, std::ptrdiff_t i)
                          HWY_ATTR { return hn::Add(row(k, i), row(kMostRowTerms - 1 - k, i)); };
    return sum_levels<kMostRowTerms / 2>(weights, both, out, count);
  }
  with_constant<kMostRowTerms>(weights.count, [&](auto terms) HWY_ATTR {
    if constexpr (!std::is_integral_v<decltype(terms)>)
      sum_levels<decltype(terms)::value>(weights, row, out, count);
  });
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

template <typename Sample>
void row_sum_reference(const RowWeights& weights, const SummedRows<Sample>& rows, Sample* out,
                       int count) {
  for (int i = 0; i < count; ++i) {
    float sum = 0;
    for (int k = 0; k < weights.count; ++k)
      sum += weights.weights[k] * static_cast<float>(rows[k][i]);
    if constexpr (std::is_same_v<Sample, Fixed>) {
      out[i] = to_fixed(sum);
    } else {
      out[i] = sum;
    }
  }
}

HWY_EXPORT(row_sum);
HWY_EXPORT(level_sum);

}  // namespace

RowSumKernel<float> row_sum_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(row_sum), row_sum_reference<float>);
}

RowSumKernel<Fixed> level_sum_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(level_sum), row_sum_reference<Fixed>);
}

}  // namespace flyback::kernels
#endif
