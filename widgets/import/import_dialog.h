#pragma once

#include <QDialog>
#include <string>
#include <vector>

#include "core/io/recipes/draft.h"
#include "widgets/import/log_sketch.h"

class QCheckBox;
class QLabel;
class QPlainTextEdit;
class QPushButton;
class QTabWidget;

namespace slamscope {

class ColumnChooser;
class TopicChooser;

/// What the import dialog shows.
struct ImportQuestion {
  std::string name;  ///< of the log
  recipes::Draft draft;
  std::string recipe = {};  ///< to begin with, in place of the draft's own
  std::string cause = {};   ///< why it asks; may be empty
};

/// Writes a recipe: by a meaning and a unit for each column, or as text. Its owner reads the log by that
/// recipe and hands back a sketch.
class ImportDialog : public QDialog {
  Q_OBJECT

 public:
  explicit ImportDialog(ImportQuestion question, QWidget* parent = nullptr);

  [[nodiscard]] std::string recipe() const;
  /// False while the choices are plainly not enough to read by.
  [[nodiscard]] bool is_complete() const { return lack_.empty(); }

  void show_sketch(Sketch sketch);
  void show_refusal(const QString& message);

 signals:
  void recipe_changed();
  void save_requested();

 private:
  [[nodiscard]] QWidget* make_choices();
  void follow_choices();
  void follow_text();

  recipes::Draft draft_;
  std::string lack_;
  std::vector<ColumnChooser*> choosers_;
  TopicChooser* topics_ = nullptr;
  QTabWidget* tabs_;
  QPlainTextEdit* text_;
  QCheckBox* totals_;
  QCheckBox* hold_;
  SketchView* sketch_;
  QLabel* verdict_;
  QPushButton* accept_ = nullptr;
};

}  // namespace slamscope
