#pragma once

#include <QWidget>
#include <array>

#include "core/checking/stage.h"

class QLabel;
class QPushButton;

namespace slamscope {

namespace checking {
struct CheckReport;
enum class StageStatus;
}  // namespace checking

/// "✓ right", "✗ wrong" or "– untested", and the colour that goes with it.
[[nodiscard]] QString status_text(checking::StageStatus status);
[[nodiscard]] QColor status_colour(checking::StageStatus status);
/// Such as "Predict's mean".
[[nodiscard]] QString stage_title(checking::Stage stage);

/// The check of a trace: each stage of the user's filter, right, wrong or untested.
class StagePanel : public QWidget {
  Q_OBJECT

 public:
  explicit StagePanel(QWidget* parent = nullptr);

  void show_report(const checking::CheckReport& report);

 signals:
  /// An index into the report's stages.
  void fault_chosen(std::size_t stage);

 private:
  struct Row {
    QLabel* status = nullptr;
    QLabel* text = nullptr;
    QPushButton* go = nullptr;
    checking::StageStatus shown = {};
  };

  void colour_rows();

  std::array<Row, checking::all_stages.size()> rows_;
  QLabel* notes_;
};

}  // namespace slamscope
