#pragma once

#include <QWidget>
#include <vector>

#include "core/signals/signals.h"

class QLineEdit;
class QTreeWidget;

namespace slamscope {

inline constexpr const char* signal_mime_type = "application/x-slamscope-signal";

/// What a signal is to become.
enum class SignalUse { new_plot, overlay, across, histogram };

/// A run's signals as a tree, with the log's own first, to search through and to drag to a plot.
class SignalList : public QWidget {
  Q_OBJECT

 public:
  explicit SignalList(QWidget* parent = nullptr);

  void set_signals(const std::vector<SignalInfo>& all);
  void focus_search();

 signals:
  void chosen(const std::string& name, slamscope::SignalUse use);

 private:
  void filter();
  void choose(SignalUse use);
  void offer_uses(const QPoint& at);

  QLineEdit* search_;
  QTreeWidget* tree_;
  std::vector<std::string> names_;
};

}  // namespace slamscope
