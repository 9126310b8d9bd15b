#pragma once

#include <QWidget>

#include "widgets/lessons/lesson.h"
#include "widgets/parameters/parameter_list.h"

class QLabel;

namespace slamscope {

/// A step's own equation and sliders, and nothing else.
class StepControls : public QWidget {
 public:
  explicit StepControls(QWidget* parent = nullptr);

  /// Null for none.
  void show_step(const LessonStep* step);
  [[nodiscard]] bool is_empty() const;
  [[nodiscard]] ParameterList& sliders() { return *sliders_; }

 private:
  QLabel* equation_;
  ParameterList* sliders_;
};

}  // namespace slamscope
