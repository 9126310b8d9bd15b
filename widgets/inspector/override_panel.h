#pragma once

#include <QWidget>
#include <vector>

#include "core/experiment/overrides.h"

class QLabel;
class QListWidget;

namespace slamscope {

/// Lists the decisions made by hand. A click on one goes to its frame.
class OverridePanel : public QWidget {
  Q_OBJECT

 public:
  explicit OverridePanel(QWidget* parent = nullptr);

  void set_overrides(const std::vector<Override>& overrides);

 signals:
  void edited(const std::vector<Override>& overrides);
  void frame_chosen(std::size_t frame);

 private:
  void remove();

  std::vector<Override> overrides_;
  QLabel* hint_;
  QListWidget* list_;
};

}  // namespace slamscope
