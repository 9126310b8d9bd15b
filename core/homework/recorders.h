#pragma once

#include "core/platform/output_folder.h"

namespace slamscope::homework {

/// The files that record a user's filter: for Python, for MATLAB and Octave, and for C++.
[[nodiscard]] std::vector<OutputFile> recorders();

}  // namespace slamscope::homework
