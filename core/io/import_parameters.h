#pragma once

#include "core/parameters/keys.h"
#include "core/parameters/parameters.h"
#include "core/parameters/table.h"

namespace slamscope {

/// The `import.*` values among these, checked, over the defaults.
[[nodiscard]] inline Parameters import_parameters(const Assignments& stated) {
  Parameters parameters;
  for (const auto& [name, value] : stated) {
    if (const ParameterSpec* const spec = find_parameter(name); spec != nullptr && spec->role == Role::import)
      parameters.set(name, value);
  }
  return parameters;
}

[[nodiscard]] inline bool reads_all_streams(const Parameters& import) {
  return import[key::import::streams] == StreamUse::all;
}

}  // namespace slamscope
