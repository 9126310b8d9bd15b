#pragma once

#include <QWidget>
#include <string>
#include <vector>

#include "core/parameters/parameters.h"

class QComboBox;
class QLineEdit;
class QSpinBox;

namespace slamscope {

struct StudyPlan {
  int trials = 0;
  int first_seed = 0;
  std::string parameter;  ///< to sweep; empty for none
  std::vector<double> values;
};

/// Asks how many trials to run, and what to vary between studies.
class StudyForm : public QWidget {
 public:
  explicit StudyForm(QWidget* parent = nullptr);

  /// Offers the parameters that apply to this scenario.
  void offer(const Parameters& parameters, const LogTraits& traits);

  /// Throws an InputError for a range that the parameter does not take.
  [[nodiscard]] StudyPlan plan() const;

 private:
  [[nodiscard]] const ParameterSpec* swept() const;
  void suggest_range();

  Parameters parameters_;
  LogTraits traits_;
  QSpinBox* trials_;
  QSpinBox* first_seed_;
  QComboBox* parameter_;
  QWidget* range_;
  QLineEdit* from_;
  QLineEdit* to_;
  QSpinBox* points_;
};

}  // namespace slamscope
