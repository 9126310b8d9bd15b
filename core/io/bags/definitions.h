#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/io/bags/bag.h"
#include "core/io/bags/workspaces.h"

namespace slamscope::bags {

/// The layout of a message, or of one of its fields.
struct Type {
  enum class Kind { unsigned_integer, signed_integer, real, text, structure };
  struct Field {
    std::string name;
    std::shared_ptr<const Type> type;
    bool is_list = false;
    std::size_t count = 0;  ///< of a list; 0 where each message gives it
  };

  Kind kind = Kind::structure;
  std::size_t width = 0;  ///< of a number [bytes]
  std::vector<Field> fields = {};
  int depth = 0;
  bool is_certain = false;  ///< it is the layout that was recorded, so bytes after its last field are padding

  [[nodiscard]] bool is_number() const { return width > 0; }
};

/// From the bag's own definition, else from the named folder, the built-in ones or a sourced workspace.
/// Throws an InputError whose message is the reason, as in "there is no definition of …".
[[nodiscard]] std::shared_ptr<const Type> type_of(const Topic& topic, Workspaces& workspaces);

}  // namespace slamscope::bags
