#pragma once

#include <functional>

#include "app/window/workbench.h"

// What the workspaces that tune, diagnose and check have in common.
namespace slamscope {

class JobBar;

/// Whether a result computed for `then` says nothing of `now`, apart from the parameters in `free`.
[[nodiscard]] bool is_outdated(const Parameters& then, const Parameters& now, const Assignments& free = {});

/// The bar shows the job and cancels it, and the window shows its failure.
void show_job(Workbench& workbench, Job& job, JobBar& bar);
/// The same, and the bar's button calls `start` once the run is ready, as does the function that is returned.
std::function<void()> bind_job(Workbench& workbench, Job& job, JobBar& bar, std::function<void()> start);

/// Each follows the session, at the bottom of a workspace's right side.
void add_verdict(Workbench& workbench, Workspace workspace);
QWidget* add_comparison(Workbench& workbench, Workspace workspace);

/// Pins the run before, so that the two can be compared.
void apply_and_compare(Session& session, const Assignments& changes, const QString& label);

}  // namespace slamscope
