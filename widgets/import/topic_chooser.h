#pragma once

#include <QWidget>
#include <vector>

#include "core/io/recipes/draft.h"

class QComboBox;

namespace slamscope {

/// For each role, the topics of a ROS bag that can play it.
class TopicChooser : public QWidget {
  Q_OBJECT

 public:
  explicit TopicChooser(std::vector<recipes::TopicChoice> choices, QWidget* parent = nullptr);

  [[nodiscard]] const std::vector<recipes::TopicChoice>& choices() const { return choices_; }

 signals:
  void chosen();

 private:
  void choose(std::size_t row, int index);

  std::vector<recipes::TopicChoice> choices_;
  std::vector<QComboBox*> boxes_;
};

}  // namespace slamscope
