#pragma once

namespace slamscope {

class Workbench;

/// File > Import Table, and the same dialog whenever a table's columns cannot be told.
void attach_table_import(Workbench& workbench);

}  // namespace slamscope
