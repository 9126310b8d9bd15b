#pragma once

#include <QWidget>

#include "core/analysis/summary.h"

class QLabel;
class QTableWidget;

namespace slamscope {

/// A value as the parameter panel shows it: rounded, with its unit, and an angle in degrees.
[[nodiscard]] QString shown_value(const ParameterSpec& spec, const Parameters& parameters);

/// The figures of the pinned and the live run side by side, and the parameters in which they differ.
class RunComparison : public QWidget {
  Q_OBJECT

 public:
  explicit RunComparison(QWidget* parent = nullptr);

  void compare(const Run& pinned, const Summary& pinned_summary, const Run& live,
               const Summary& live_summary);
  void clear();

 private:
  QLabel* hint_;
  QTableWidget* figures_;
  QTableWidget* parameters_;
};

}  // namespace slamscope
