#pragma once

#include <QString>

#include "core/run/run.h"

namespace slamscope {

struct RunNames {
  QString live = "Estimate";
  QString pinned = "Pinned run";
};

/// By what differs, such as "UKF" and "EKF (pinned)", where that is one or two parameters. `pinned` may be
/// null.
[[nodiscard]] RunNames names_of_runs(const Run& live, const Run* pinned);

/// Those that apply to either run and bear on it.
[[nodiscard]] std::vector<const ParameterSpec*> differing_parameters(const Run& first, const Run& second);

}  // namespace slamscope
