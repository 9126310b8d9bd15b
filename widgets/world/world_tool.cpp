#include "widgets/world/world_tool.h"

namespace slamscope {

void WorldTool::deactivated() {
  focus_lost();
  emit left();
}

}  // namespace slamscope
