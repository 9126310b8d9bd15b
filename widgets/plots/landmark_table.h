#pragma once

#include <QTableView>
#include <vector>

#include "core/metrics/summary.h"

namespace slamscope {

/// The map as a table: each landmark with its σ and, where the truth is known, its error.
class LandmarkTable : public QTableView {
  Q_OBJECT

 public:
  explicit LandmarkTable(QWidget* parent = nullptr);

  void show_map(LandmarkKind kind, const Belief& belief, const std::vector<LandmarkError>& errors);
  void select(int id);

 signals:
  void landmark_chosen(int id);

 protected:
  void currentChanged(const QModelIndex& current, const QModelIndex& previous) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  class Model;
  void mark_selected_row();

  Model* model_;
  int selected_ = no_id;
  bool updating_ = false;
};

}  // namespace slamscope
