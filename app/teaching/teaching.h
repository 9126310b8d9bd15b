#pragma once

namespace slamscope {

class Workbench;

/// The entries of Tools that hand out the recorders, make a homework and mark a class.
void attach_homework(Workbench& workbench);
/// Lessons in the Teach workspace, and the caption of a presentation.
void attach_lessons(Workbench& workbench);
/// The window that pushes a Gaussian through a nonlinear step.
void attach_linearization(Workbench& workbench);

}  // namespace slamscope
