#pragma once

#include "core/checking/search.h"

namespace slamscope::checking {

struct Placing {
  Place place = Place::none;
  /// The search with that stage set free, or with the estimate's further columns, if it explains every row.
  std::optional<Lead> exact;
};

/// The given filter and numbers with one knob turned, if that gives every row.
[[nodiscard]] std::optional<Theory> given_with_one_knob(Judge& judge);

/// For a path that no listed bug gives: sets each stage of the filter free in turn, and sees which one then
/// fits.
[[nodiscard]] Placing place_fault(Judge& judge, const Lead& lead, bool uses_extras, double work);

}  // namespace slamscope::checking
