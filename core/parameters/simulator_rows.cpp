#include "core/parameters/table.h"

namespace slamscope::table {

Rows simulator_rows() { return {}; }

}  // namespace slamscope::table
