#pragma once

#include <QStringList>
#include <QWidget>

namespace slamscope::test {

/// Each label, button, choice, number or tab on screen that is cut, and each pair of labels that overlap.
[[nodiscard]] QStringList layout_faults(const QWidget& top);

}  // namespace slamscope::test
