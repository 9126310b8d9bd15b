#include "app/features/features.h"

#include "app/world/world_editing.h"

namespace slamscope {

void attach_features(Workbench& workbench) {
  // One line a feature. Menu entries and tabs appear in this order.
  attach_world_editing(workbench);
}

}  // namespace slamscope
