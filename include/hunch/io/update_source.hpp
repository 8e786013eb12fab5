// What UpdateReader needs of the code that parses.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <optional>
#include <string>
#include <vector>

#include "hunch/graph/update.hpp"

namespace hunch::detail {

class UpdateSource {
 public:
  UpdateSource() = default;
  UpdateSource(const UpdateSource&) = delete;
  UpdateSource& operator=(const UpdateSource&) = delete;
  virtual ~UpdateSource() = default;

  virtual std::optional<Batch> next() = 0;
  virtual const std::vector<std::string>& notes() const = 0;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
