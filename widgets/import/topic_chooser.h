#pragma once

#include <QWidget>
#include <vector>

#include "core/io/recipes/draft.h"

namespace slamscope {

/// For each role, the topics of a ROS bag that can play it. Sensors are ticked, as there may be several.
class TopicChooser : public QWidget {
  Q_OBJECT

 public:
  explicit TopicChooser(std::vector<recipes::TopicChoice> choices, QWidget* parent = nullptr);

  [[nodiscard]] const std::vector<recipes::TopicChoice>& choices() const { return choices_; }

 signals:
  void chosen();

 private:
  QWidget* make_list(std::size_t row, const QString& label);
  QWidget* make_ticks(std::size_t row, const QString& label);

  std::vector<recipes::TopicChoice> choices_;
};

}  // namespace slamscope
