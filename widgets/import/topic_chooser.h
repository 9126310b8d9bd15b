#pragma once

#include <QWidget>
#include <vector>

#include "core/io/recipes/draft.h"

namespace slamscope {

/// For each role, the topics of a ROS bag that can play it. Sensors are ticked, as there may be several.
class TopicChooser : public QWidget {
  Q_OBJECT

 public:
  TopicChooser(std::vector<recipes::TopicChoice> choices, Assignments clocks, QWidget* parent = nullptr);

  [[nodiscard]] const std::vector<recipes::TopicChoice>& choices() const { return choices_; }
  /// As Draft::clocks.
  [[nodiscard]] const Assignments& clocks() const { return clocks_; }

 signals:
  void chosen();

 private:
  QWidget* make_list(std::size_t row, const QString& label);
  QLayout* make_clocks();
  QWidget* make_ticks(std::size_t row, const QString& label);

  std::vector<recipes::TopicChoice> choices_;
  Assignments clocks_;
};

}  // namespace slamscope
