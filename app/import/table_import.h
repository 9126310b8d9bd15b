#pragma once

namespace slamscope {

class Workbench;

/// The dialogs that say how to read a log: when it cannot be told, or the user wants to change it.
void attach_table_import(Workbench& workbench);

}  // namespace slamscope
