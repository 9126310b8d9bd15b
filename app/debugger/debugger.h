#pragma once

// The Debug workspace.
namespace slamscope {

class Workbench;

/// The check of a user's own filter, from its trace or its path.
void attach_own_filter(Workbench& workbench);
/// Where the run went wrong, worst first.
void attach_events(Workbench& workbench);
/// "Step by" in the toolbar, and the before and after of a step on the map.
void attach_stepping(Workbench& workbench);
/// A step's equations, the association table, the covariance, the selected landmark and the scan.
void attach_inspector(Workbench& workbench);
/// Breakpoints and overrides, and running to a hit.
void attach_breakpoints(Workbench& workbench);

}  // namespace slamscope
