#pragma once

#include <QDialog>
#include <vector>

#include "core/parameters/parameter_spec.h"

class QComboBox;
class QLineEdit;
class QPlainTextEdit;

namespace slamscope {

/// Asks for the words and the sliders of a new step.
class CaptureDialog : public QDialog {
 public:
  /// `lesson` is the title of the one that the step joins; empty if there is none yet.
  CaptureDialog(const QString& lesson, const std::vector<const ParameterSpec*>& offered, QWidget* parent);

  [[nodiscard]] QString title() const;
  [[nodiscard]] QString caption() const;
  [[nodiscard]] std::vector<std::string> sliders() const;

 private:
  QLineEdit* title_;
  QPlainTextEdit* caption_;
  std::vector<QComboBox*> sliders_;
};

}  // namespace slamscope
