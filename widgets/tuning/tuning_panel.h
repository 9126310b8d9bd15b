#pragma once

#include <QWidget>
#include <string>
#include <vector>

#include "core/tuning/tuning.h"

class QCheckBox;
class QComboBox;
class QGridLayout;
class QLabel;
class QTableWidget;

namespace slamscope {

class JobBar;
class ObjectiveMap;
struct ObjectiveGrid;

/// Auto-tune, with what it should fit and a plot of its cost folded under Options.
class TuningPanel : public QWidget {
  Q_OBJECT

 public:
  explicit TuningPanel(QWidget* parent = nullptr);

  /// Choices among parameters that are still there are kept.
  void set_tunable(const std::vector<std::string>& names);
  void set_objective(Objective objective, bool has_truth);
  /// A remark on the last fit, in place of its figures; may be empty.
  void show_outcome(const QString& remark);
  /// Of the half of the log that a fit left out.
  void show_held_out(const Summary& before, const Summary& after);
  void show_grid(ObjectiveGrid grid);
  void clear_grid();

  [[nodiscard]] Objective objective() const;
  /// Without a progress.
  [[nodiscard]] TuningOptions options() const;
  [[nodiscard]] std::string x_parameter() const;
  [[nodiscard]] std::string y_parameter() const;

  [[nodiscard]] JobBar& tune_bar() { return *tune_bar_; }
  [[nodiscard]] JobBar& map_bar() { return *map_bar_; }
  [[nodiscard]] ObjectiveMap& map() { return *map_; }

 signals:
  void objective_changed();

 private:
  void lay_out();
  void update_buttons();

  std::vector<std::string> tunable_;
  std::vector<QCheckBox*> ticks_;  ///< one for each of those
  QComboBox* objective_;
  QGridLayout* tick_grid_;
  QCheckBox* first_half_;
  JobBar* tune_bar_;
  QLabel* outcome_;
  QTableWidget* held_out_;
  QComboBox* x_axis_;
  QComboBox* y_axis_;
  JobBar* map_bar_;
  ObjectiveMap* map_;
  QLabel* map_hint_;
};

}  // namespace slamscope
