#pragma once

#include "core/io/ledger.h"

namespace slamscope {

/// Latitude and longitude say nothing of the frame that the true poses are in. Where a log has both, this
/// moves the fixes into that frame. With `only_if_plain`, an offset within the fixes' own scatter stays.
void move_fixes_to_truth(Log& log, Ledger& ledger, bool only_if_plain);

}  // namespace slamscope
