#pragma once

#include "core/io/bags/clocks.h"
#include "core/log/log.h"

namespace slamscope::bags {

/// Offers the numbers in every topic that can be decoded as signals to plot. One is read from the bag when it
/// is first asked for. `definitions` is the value of `import.messages`.
void offer_fields(Recording& recording, const LogFiles& files, const std::filesystem::path& definitions,
                  const Clocks& clocks, Log& log);

}  // namespace slamscope::bags
