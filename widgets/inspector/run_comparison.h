#pragma once

#include <QWidget>

#include "core/metrics/summary.h"

class QLabel;
class QPushButton;
class QTableWidget;

namespace slamscope {

/// As the parameter panel shows it, with an angle in degrees: "σ turn [°]".
[[nodiscard]] QString label_with_unit(const ParameterSpec& spec, const Experiment& experiment);

/// The pinned run against the live one: which is better, what was changed, and their figures under Details.
class RunComparison : public QWidget {
  Q_OBJECT

 public:
  explicit RunComparison(QWidget* parent = nullptr);

  void compare(const Run& pinned, const Summary& pinned_summary, const Run& live,
               const Summary& live_summary);
  void clear();

 signals:
  void pin_toggled();
  void frame_chosen(std::size_t frame);

 private:
  QPushButton* pin_;
  QLabel* winner_;
  QLabel* reason_;
  QTableWidget* parameters_;
  QPushButton* parting_;
  QTableWidget* figures_;
  QWidget* details_;
  std::size_t parting_frame_ = 0;
};

}  // namespace slamscope
