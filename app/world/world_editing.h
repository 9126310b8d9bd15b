#pragma once

namespace slamscope {

class Workbench;

/// The world tools: landmarks, waypoints and walls by mouse, and driving by keyboard.
void attach_world_editing(Workbench& workbench);

/// And the start of a recorded drive on its known map, by a click and a drag.
void attach_start_placing(Workbench& workbench);

}  // namespace slamscope
