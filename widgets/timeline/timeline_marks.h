#pragma once

#include <QColor>
#include <QString>
#include <vector>

#include "widgets/theme/theme.h"

namespace slamscope {

/// Frames of one kind, marked on the timeline.
struct TimelineMarks {
  QString label;  ///< of its lane, such as "Breakpoint"
  QColor Theme::*colour = &Theme::warning;
  std::vector<std::size_t> frames;  ///< in order
};

}  // namespace slamscope
