#pragma once

#include <QWidget>
#include <memory>
#include <optional>

#include "core/experiment/overrides.h"
#include "core/run/snapshot.h"

class QAction;
class QLabel;
class QTableWidget;

namespace slamscope {

/// A frame's sightings against their nearest landmarks, with what became of each, and the means to overrule
/// it.
class AssociationView : public QWidget {
  Q_OBJECT

 public:
  static constexpr int decision_column = 0;  ///< the candidates follow, nearest first

  explicit AssociationView(QWidget* parent = nullptr);

  /// Without `map_can_grow`, as in localization, no sighting can be made new.
  void show_snapshot(std::shared_ptr<const Snapshot> snapshot, bool map_can_grow = true);
  /// The landmark that Match offers.
  void set_selected(int landmark);
  void set_current_sighting(int sighting);

 signals:
  void landmark_clicked(int landmark);
  void override_requested(const slamscope::Override& entry);
  void restore_requested(std::size_t frame, int sighting);

 private:
  QAction* add_command(const QString& name, const QString& text, const QString& tip,
                       std::optional<Outcome> outcome);
  void fill_table();
  void fill_row(int sighting);
  void update_commands();
  [[nodiscard]] const Decision* current_decision() const;

  std::shared_ptr<const Snapshot> snapshot_;
  bool map_can_grow_ = true;
  int selected_ = no_id;
  QLabel* gates_;
  QTableWidget* table_;
  QLabel* reason_;
  QAction* drop_;
  QAction* fresh_;
  QAction* match_;
  QAction* restore_;
};

}  // namespace slamscope
