#pragma once

#include <QWidget>
#include <map>
#include <string>

#include "widgets/parameters/parameter_list.h"

class QLabel;
class QLineEdit;
class QToolButton;
class QVBoxLayout;

namespace slamscope {

/// A control for every parameter that applies, from the parameter table, in sections that fold.
class ParameterSections : public ParameterEditor {
 public:
  explicit ParameterSections(QWidget* parent = nullptr);

  void show_parameters(const Parameters& parameters, const LogTraits& traits, const Assignments& changes);
  void focus_search();

 private:
  /// Stream by stream, and in each as the table has them.
  struct RowOrder {
    bool operator()(const ParameterSpec* a, const ParameterSpec* b) const;
  };

  struct Section {
    QToolButton* header = nullptr;
    QWidget* body = nullptr;
    QToolButton* more = nullptr;  ///< shows its rarely used rows
  };

  /// Made when first needed.
  Section& section_for(const ParameterSpec& spec);
  ParameterRow& row_for(const ParameterSpec& spec);
  [[nodiscard]] bool is_listed(const ParameterSpec& spec) const;
  void refresh();
  void chain_tab_order();

  QLineEdit* search_;
  QLabel* no_match_;
  QVBoxLayout* column_ = nullptr;
  std::map<std::string, Section> sections_;                       ///< by heading
  std::map<const ParameterSpec*, ParameterRow*, RowOrder> rows_;  ///< made when first needed
  Parameters parameters_;
  LogTraits traits_;
  Assignments changes_;
  bool has_values_ = false;
};

}  // namespace slamscope
