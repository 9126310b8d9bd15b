#include "app/features/features.h"

#include "app/debugger/debugger.h"
#include "app/import/table_import.h"
#include "app/study/study_window.h"
#include "app/teaching/teaching.h"
#include "app/world/world_editing.h"

namespace slamscope {

void attach_features(Workbench& workbench) {
  // One line a feature. Menu entries and tabs appear in this order.
  attach_world_editing(workbench);
  attach_stepping(workbench);
  attach_inspector(workbench);
  attach_breakpoints(workbench);
  attach_tuning(workbench);
  attach_lessons(workbench);
  attach_comparison(workbench);
  attach_linearization(workbench);
  attach_study(workbench);
  attach_table_import(workbench);
}

}  // namespace slamscope
