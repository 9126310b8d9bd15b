#pragma once

namespace slamscope {

class Workbench;

/// The World menu: landmarks, waypoints and walls by mouse, and driving by keyboard.
void attach_world_editing(Workbench& workbench);

}  // namespace slamscope
