#pragma once

namespace slamscope {

class Workbench;

/// Tools > Monte-Carlo: studies of the open scenario, in a window of their own.
void attach_study(Workbench& workbench);

}  // namespace slamscope
