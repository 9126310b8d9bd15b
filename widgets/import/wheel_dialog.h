#pragma once

#include <QDialog>

#include "core/log/log.h"

class QDoubleSpinBox;

namespace slamscope {

/// Asks for the sizes that a bag does not give of its wheels.
class WheelDialog : public QDialog {
 public:
  /// `parameters` are names of `import.*` numbers. Unless it `needs_all`, those left at 0 are no answer.
  WheelDialog(const std::vector<std::string>& parameters, bool needs_all, QWidget* parent);

  [[nodiscard]] Assignments answers() const;

 private:
  std::map<std::string, QDoubleSpinBox*> boxes_;
};

}  // namespace slamscope
