#pragma once

#include <cmath>
#include <optional>

#include "core/io/bags/definitions.h"

namespace slamscope::bags {

/// A message, or one of its fields. It is valid while its type and the message's bytes are.
struct Value {
  const Type* type = nullptr;  ///< null for a field that is not there
  bool is_list = false;
  double number = std::nan("");
  std::string_view text = {};  ///< also the bytes of a list of them, which has no `numbers` if it is long
  std::vector<double> numbers = {};  ///< of a list of numbers
  std::vector<Value> items = {};     ///< of any other list; or a structure's fields

  explicit operator bool() const { return type != nullptr; }
  /// The field of this name, or one that is not there.
  const Value& operator[](std::string_view name) const;
};

/// Empty if the bytes do not fit the type.
[[nodiscard]] std::optional<Value> decode(const Type& type, std::string_view bytes, bool is_cdr);

}  // namespace slamscope::bags
