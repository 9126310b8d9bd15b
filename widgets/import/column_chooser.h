#pragma once

#include <QTableWidget>
#include <string>
#include <vector>

#include "core/io/tables/import_choices.h"

class QComboBox;

namespace slamscope {

/// The top of a table, with a meaning and a unit to choose above each column.
class ColumnChooser : public QTableWidget {
  Q_OBJECT

 public:
  explicit ColumnChooser(const TablePreview& preview, QWidget* parent = nullptr);

  /// One for each column, such as "bearing [deg]"; empty for one to ignore.
  [[nodiscard]] std::vector<std::string> meanings() const;

 signals:
  void chosen();

 private:
  void add_choosers(int column, const std::string& meaning);
  void offer_units(int column);

  std::vector<std::string> header_;
  std::vector<QComboBox*> meaning_boxes_;
  std::vector<QComboBox*> unit_boxes_;
};

}  // namespace slamscope
