#include "app/features/features.h"

namespace slamscope {

void attach_features([[maybe_unused]] Workbench& workbench) {
  // One line a feature. Menu entries and tabs appear in this order.
}

}  // namespace slamscope
