#pragma once

#include <QStringList>
#include <QWidget>

namespace slamscope::test {

/// Each number on screen that is cut, each tab whose name is, and each pair of labels that overlap.
[[nodiscard]] QStringList layout_faults(const QWidget& top);

}  // namespace slamscope::test
