#pragma once

namespace slamscope {

class Workbench;

/// Attaches everything that the window offers beyond playing a run.
void attach_features(Workbench& workbench);

}  // namespace slamscope
