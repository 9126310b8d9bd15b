#include "app/features/features.h"

#include "app/debugger/debugger.h"
#include "app/import/table_import.h"
#include "app/study/study_window.h"
#include "app/teaching/teaching.h"
#include "app/tuning/tuning.h"
#include "app/world/world_editing.h"

namespace slamscope {

Features all_features() {
  // Menu entries and panels appear in this order.
  static constexpr Feature features[] = {attach_tuning,        attach_study,         attach_own_filter,
                                         attach_events,        attach_stepping,      attach_inspector,
                                         attach_breakpoints,   attach_lessons,       attach_world_editing,
                                         attach_start_placing, attach_linearization, attach_homework,
                                         attach_table_import};
  return features;
}

}  // namespace slamscope
