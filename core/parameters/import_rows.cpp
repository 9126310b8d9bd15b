#include "core/parameters/table.h"

namespace slamscope::table {

Rows import_rows() { return {}; }

}  // namespace slamscope::table
