// NumPy's arrays and ours, shared in both directions without a copy.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "hunch/core/buffer.hpp"

namespace hunch::driver {

namespace nb = nanobind;

using AnyArray = nb::ndarray<nb::ro, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <detail::Number T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <detail::Number T>
std::span<const T> span_of(const Array<T>& array) {
  return {array.data(), array.size()};
}

/// Reads `array` as items of T, which must have their size, and keeps it alive.
template <detail::Number T>
detail::SharedArray<T> borrowed(const AnyArray& array) {
  return detail::SharedArray<T>({static_cast<const T*>(array.data()), array.size()},
                                std::make_shared<AnyArray>(array));
}

/// The array keeps `owner` alive. Items that are const stay read-only.
template <class T>
  requires std::is_arithmetic_v<T>
nb::object to_numpy(std::span<T> items, std::shared_ptr<const void> owner) {
  using Owner = std::shared_ptr<const void>;
  const nb::capsule capsule(new Owner(std::move(owner)),
                            [](void* kept) noexcept { delete static_cast<Owner*>(kept); });
  return nb::cast(nb::ndarray<nb::numpy, T>(items.data(), {items.size()}, capsule));
}

/// A name from a file need not be UTF-8; its bytes can still be had back.
inline nb::object to_text(std::string_view text) {
  PyObject* const decoded =
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "surrogateescape");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal(decoded);
}

inline std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

}  // namespace hunch::driver
