#pragma once

#include <QWidget>
#include <vector>

#include "core/signals/signals.h"

class QLabel;
class QLineEdit;
class QListWidget;

namespace slamscope {

inline constexpr const char* signal_mime_type = "application/x-slamscope-signal";

/// What a signal is to become.
enum class SignalUse { new_plot, overlay, across, histogram };

/// A run's signals, to search through and to drag to a plot.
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

  QLineEdit* search_;
  QListWidget* list_;
  QLabel* meaning_;
  std::vector<std::string> names_;
};

}  // namespace slamscope
