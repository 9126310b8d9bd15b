#pragma once

#include "core/io/arrays/arrays.h"
#include "core/io/files/log_files.h"
#include "core/log/log.h"

namespace slamscope {

/// Exercise logs made with Peter Corke's Robotics Toolbox. The true path may come from a mapping file beside
/// it.
[[nodiscard]] bool is_corke(const Arrays& arrays);
[[nodiscard]] Log read_corke(const Arrays& arrays, const LogFiles& files, const Progress& progress);

}  // namespace slamscope
