#pragma once

#include <QString>
#include <vector>

#include "core/log/log.h"

// A message names the parameters that it asks for in a parenthesis: "Attach its map (import.map)." or "Match
// whole scans instead (sensor.kind=scan)." The window shows a button in its place.
namespace slamscope {

struct Remedy {
  std::vector<std::string> parameters;
  Assignments values;  ///< empty where the user has to give them

  /// Its values, with a list of topics or clocks added to the one in `now`.
  [[nodiscard]] Assignments values_after(const Assignments& now) const;
  /// For its button.
  [[nodiscard]] QString label() const;
};

[[nodiscard]] std::vector<Remedy> remedies_in(const QString& message);
[[nodiscard]] QString without_remedies(const QString& message);

}  // namespace slamscope
