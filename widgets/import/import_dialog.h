#pragma once

#include <QDialog>
#include <string>
#include <vector>

#include "core/io/import_choices.h"

class QComboBox;
class QLabel;
class QPushButton;
class QTableWidget;

namespace slamscope {

/// What the import dialog shows.
struct ImportQuestion {
  TablePreview preview;
  std::string cause = {};       ///< why it asks; may be empty
  std::string wheels = "auto";  ///< the value of `import.wheels`
  bool may_skip = false;        ///< the table is one of several, so all its columns may be ignored
};

/// Previews a table, and lets the user give each column a meaning and a unit.
class ImportDialog : public QDialog {
  Q_OBJECT

 public:
  explicit ImportDialog(const ImportQuestion& question, QWidget* parent = nullptr);

  /// One for each column, such as "bearing [deg]"; empty for one to ignore.
  [[nodiscard]] std::vector<std::string> meanings() const;
  [[nodiscard]] std::string wheels() const;

 private:
  void fill_table(const TablePreview& preview);
  void add_choosers(int column, const std::string& meaning);
  void offer_units(int column);
  void review();

  bool may_skip_;
  QTableWidget* table_;
  QLabel* verdict_;
  QComboBox* wheels_;
  QPushButton* accept_ = nullptr;
  std::vector<QComboBox*> meaning_boxes_;
  std::vector<QComboBox*> unit_boxes_;
};

}  // namespace slamscope
