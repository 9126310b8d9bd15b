#pragma once

#include <QWidget>
#include <string>
#include <vector>

#include "core/metrics/verdict.h"
#include "core/tuning/tuning.h"

class QCheckBox;
class QComboBox;
class QGridLayout;
class QLabel;
class QTableWidget;

namespace slamscope {

class FindingsView;
class JobBar;
class ObjectiveMap;
struct ObjectiveGrid;

/// The verdict on a run, its diagnosed faults, what auto-tune should fit, and the objective's heat map.
class TuningPanel : public QWidget {
  Q_OBJECT

 public:
  explicit TuningPanel(QWidget* parent = nullptr);

  void show_diagnosis(const Diagnosis& diagnosis);
  /// Choices among parameters that are still there are kept.
  void set_tunable(const std::vector<std::string>& names);
  void set_objective(Objective objective, bool has_truth);
  /// The summaries are of the whole log, or of the half that the fit left out.
  void show_fit(const Tuning& tuning, const Summary& before, const Summary& after);
  void show_grid(ObjectiveGrid grid);
  void reveal_findings();
  void clear_fit();
  void clear_grid();

  [[nodiscard]] Objective objective() const;
  /// Without a progress.
  [[nodiscard]] TuningOptions options() const;
  [[nodiscard]] std::string x_parameter() const;
  [[nodiscard]] std::string y_parameter() const;

  [[nodiscard]] JobBar& diagnose_bar() { return *diagnose_bar_; }
  [[nodiscard]] FindingsView& findings() { return *findings_; }
  [[nodiscard]] JobBar& tune_bar() { return *tune_bar_; }
  [[nodiscard]] JobBar& map_bar() { return *map_bar_; }
  [[nodiscard]] ObjectiveMap& map() { return *map_; }

 signals:
  void objective_changed();

 private:
  void lay_out();
  void colour_verdict();
  void update_buttons();
  void reveal(QWidget* part);

  std::vector<std::string> tunable_;
  std::vector<QCheckBox*> ticks_;  ///< one for each of those
  Verdict verdict_ = Verdict::unknown;
  QLabel* verdict_label_;
  QLabel* ratios_;
  QLabel* explanation_;
  JobBar* diagnose_bar_;
  FindingsView* findings_;
  QComboBox* objective_;
  QGridLayout* tick_grid_;
  QCheckBox* first_half_;
  JobBar* tune_bar_;
  QTableWidget* fit_;
  QComboBox* x_axis_;
  QComboBox* y_axis_;
  JobBar* map_bar_;
  ObjectiveMap* map_;
  QLabel* map_hint_;
};

}  // namespace slamscope
