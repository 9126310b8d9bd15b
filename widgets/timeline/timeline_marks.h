#pragma once

#include <QColor>
#include <QString>
#include <vector>

#include "widgets/theme/theme.h"

namespace slamscope {

/// Frames of one kind, marked on the timeline.
struct TimelineMarks {
  QString label;  ///< such as "Breakpoint", for the tooltip
  QColor Theme::*colour = &Theme::warning;
  std::vector<std::size_t> frames;  ///< in order
};

}  // namespace slamscope
