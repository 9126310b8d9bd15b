#include "core/parameters/table.h"

namespace slamscope::table {

Rows feature_rows() { return {}; }

}  // namespace slamscope::table
