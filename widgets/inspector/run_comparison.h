#pragma once

#include <QWidget>

#include "core/metrics/summary.h"

class QLabel;
class QTableWidget;

namespace slamscope {

/// As the parameter panel shows it, with an angle in degrees: "σ turn [°]".
[[nodiscard]] QString label_with_unit(const ParameterSpec& spec, const Experiment& experiment);

/// A row for a figure table: that label, the two values, and the parameter's name as a tooltip.
[[nodiscard]] QStringList parameter_row(const ParameterSpec& spec, const Run& first, const Run& second);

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
