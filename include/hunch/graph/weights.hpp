// The weights of a graph's arcs, in whichever type they are stored.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "hunch/core/buffer.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// Stands in for the weight array of an unweighted graph.
struct UnitWeights {
  constexpr std::int32_t operator[](EdgeIndex /*edge*/) const { return 1; }
};

template <class W>
concept WeightArray = requires(W weights) { static_cast<double>(weights[EdgeIndex{}]); };

template <class W>
concept StoredWeight =
    std::same_as<W, std::int32_t> || std::same_as<W, float> || std::same_as<W, double>;

/// Built graphs hold int32 where that loses nothing, else double. Views may also hold float. A
/// .hunch file stores these numbers.
enum class WeightType : std::uint8_t { unit, int32, float32, float64 };

constexpr std::size_t width_of(WeightType type) {
  if (type == WeightType::unit) return 0;
  return type == WeightType::float64 ? 8 : 4;
}

/// Held as bytes, so that code which only moves them is compiled once for all the types.
class Weights {
 public:
  Weights() = default;
  Weights(WeightType type, SharedArray<char> bytes) : type_(type), bytes_(std::move(bytes)) {}
  template <StoredWeight W>
  Weights(const SharedArray<W>& items)
      : type_(std::integral<W> ? WeightType::int32 : real_type(sizeof(W))),
        bytes_({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(W)},
               std::make_shared<SharedArray<W>>(items)) {}

  WeightType type() const { return type_; }
  const SharedArray<char>& bytes() const { return bytes_; }

  /// Calls body(weights), with a pointer of the stored type or with UnitWeights.
  template <GenericCallable Body>
  [[gnu::always_inline]] void visit(const Body& body) const {
    const void* const items = bytes_.data();
    if (type_ == WeightType::int32) {
      body(static_cast<const std::int32_t*>(items));
    } else if (type_ == WeightType::float32) {
      body(static_cast<const float*>(items));
    } else if (type_ == WeightType::float64) {
      body(static_cast<const double*>(items));
    } else {
      body(UnitWeights{});
    }
  }

 private:
  static constexpr WeightType real_type(std::size_t width) {
    return width == 4 ? WeightType::float32 : WeightType::float64;
  }

  WeightType type_ = WeightType::unit;
  SharedArray<char> bytes_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
