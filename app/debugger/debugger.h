#pragma once

namespace slamscope {

class Workbench;

/// "Step by" in the toolbar, and the before and after of a step on the map.
void attach_stepping(Workbench& workbench);
/// The dock with a step's equations, the association table, the covariance and the selected landmark.
void attach_inspector(Workbench& workbench);
/// The dock with breakpoints and overrides, and running to a hit.
void attach_breakpoints(Workbench& workbench);
/// The dock with the verdict, auto-tune and the objective's heat map.
void attach_tuning(Workbench& workbench);

}  // namespace slamscope
