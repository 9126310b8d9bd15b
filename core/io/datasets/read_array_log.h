#pragma once

#include "core/io/arrays/arrays.h"
#include "core/io/files/log_files.h"
#include "core/log/log.h"

namespace slamscope {

/// The log in the variables of a .mat or .npz file, whose format their names tell.
[[nodiscard]] Log read_array_log(Arrays arrays, const LogFiles& files, const Progress& progress);

}  // namespace slamscope
