#pragma once

namespace slamscope {

class Workbench;

/// The dock that sets the live run against the pinned one, and against somebody's own estimate.
void attach_comparison(Workbench& workbench);
/// The entries of Tools that hand out the recorders, make a homework and mark a class.
void attach_homework(Workbench& workbench);
/// The dock of lessons.
void attach_lessons(Workbench& workbench);
/// The window that pushes a Gaussian through a nonlinear step.
void attach_linearization(Workbench& workbench);

}  // namespace slamscope
